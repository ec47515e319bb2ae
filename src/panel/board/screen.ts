import { SCREEN_HEIGHT, SCREEN_WIDTH } from '../../devices/oled/ssd1329';

/** Drawn large and then shrunk, the pixels stay sharp and even at any size. */
const SCALE = 4;
export const SCREEN_SIZE = { width: SCALE * SCREEN_WIDTH, height: SCALE * SCREEN_HEIGHT };

const small = new OffscreenCanvas(SCREEN_WIDTH, SCREEN_HEIGHT);
const image = new ImageData(SCREEN_WIDTH, SCREEN_HEIGHT);

export function paintScreen(canvas: HTMLCanvasElement, base64: string): void {
  const levels = atob(base64);
  const words = new Uint32Array(image.data.buffer);
  for (let index = 0; index < levels.length; index++) words[index] = 0xff000000 | (levels.charCodeAt(index) * 0x111111);
  small.getContext('2d')?.putImageData(image, 0, 0);
  const context = canvas.getContext('2d');
  if (!context) return;
  context.imageSmoothingEnabled = false;
  context.drawImage(small, 0, 0, canvas.width, canvas.height);
}
