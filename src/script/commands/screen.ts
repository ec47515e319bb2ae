import { InputError, MILLISECOND } from '../../engine';
import type { Display } from '../../machine/device-context';
import type { ScriptContext, Command, CommandTask } from '../command';
import { expectation } from '../expectation';

/** Far shorter than the display takes to show a frame. */
const POLL = MILLISECOND;

function displayOf({ machine: { board } }: ScriptContext): Display {
  const { display } = board.devices;
  if (!display) throw new InputError(`The ${board.name} board has no display.`);
  return display;
}

/** The display, and the screenshots taken of it, with which a later line may compare it. */
class Camera {
  /** Screenshots that earlier lines will write, and so must not be read in advance. */
  readonly planned = new Set<string>();
  readonly shots: Record<string, { readonly pixels: Uint8Array } | undefined>;
  private last: { changes: number; pixels: Uint8Array } | undefined;

  constructor(private readonly context: ScriptContext) {
    this.shots = context.machine.engine.state.add('script.screenshots', {});
  }

  /** The same array for as long as the picture cannot have changed. */
  get pixels(): Uint8Array {
    const display = displayOf(this.context);
    if (this.last?.changes !== display.changes) this.last = { changes: display.changes, pixels: display.pixels() };
    return this.last.pixels;
  }

  save(path: string): void {
    this.context.saveScreen(path, this.pixels);
  }
}

interface Picture {
  readonly path: string;
  readonly pixels?: Uint8Array;
}

function wantedPixels({ path, pixels }: Picture, { context }: CommandTask): Uint8Array {
  const wanted = pixels ?? context.monitor(Camera).shots[path]?.pixels;
  if (!wanted) throw new InputError(`The screenshot ${path} has not been taken yet.`);
  return wanted;
}

/** The last comparison for each picture, so that a still screen costs nothing. */
const compared = new WeakMap<Uint8Array, { shown: Uint8Array; isSame: boolean }>();

const expectScreen = expectation<Picture>({
  syntax: 'screen "PNG"',
  help: 'The display shows exactly this picture. If not, what it shows is saved beside it, as NAME.actual.png.',
  monitors: [Camera],
  subject: 'screen',
  claims: (reader) => reader.atEnd || reader.atQuote || /^\S+\.png$/.test(reader.peek()),
  parse: (reader) => ({ path: reader.path() }),
  async prepare({ path }, context, files) {
    displayOf(context);
    return context.monitor(Camera).planned.has(path) ? { path } : { path, pixels: await files.readScreen(path) };
  },
  holds(picture, task) {
    const wanted = wantedPixels(picture, task);
    const shown = task.context.monitor(Camera).pixels;
    const last = compared.get(wanted);
    const isSame = last?.shown === shown ? last.isSame : wanted.every((level, index) => level === shown[index]);
    compared.set(wanted, { shown, isSame });
    return isSame;
  },
  changes: () => ({ after: POLL }),
  wanted: ({ path }) => `the picture in ${path}`,
  seen(picture, task) {
    const camera = task.context.monitor(Camera);
    const { pixels } = camera;
    const wrong = [...wantedPixels(picture, task).entries()].filter(([index, level]) => level !== pixels[index]);
    if (wrong.length === 0) return 'that picture';
    const actual = `${picture.path.replace(/\.png$/i, '')}.actual.png`;
    camera.save(actual);
    const [[first]] = wrong;
    const { width } = displayOf(task.context);
    const where = `the first at (${first % width}, ${Math.floor(first / width)})`;
    const what = pixels.some(Boolean) ? 'a picture' : 'a dark screen';
    return `${what} that differs in ${wrong.length} of its pixels, ${where}; saved as ${actual}`;
  },
});

const screenshot: Command<string> = {
  keywords: ['screenshot'],
  syntax: 'screenshot "PNG"',
  help: 'Saves what the display shows.',
  monitors: [Camera],
  parse: (reader) => reader.path(),
  prepare(path, context, files) {
    displayOf(context);
    files.checkWritable(path);
    context.monitor(Camera).planned.add(path);
  },
  step(path, { context }) {
    const camera = context.monitor(Camera);
    camera.shots[path] = Object.freeze({ pixels: camera.pixels });
    camera.save(path);
    return 'done';
  },
};

export const SCREEN_COMMANDS: readonly Command[] = [expectScreen, screenshot];
