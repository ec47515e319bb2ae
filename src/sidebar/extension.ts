import { Listeners } from '../engine';
import type { FromPage, ToPage } from '../extension/views/messages';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const api = acquireVsCodeApi();

export const tell = (message: FromPage): void => api.postMessage(message);

export const onMessage = new Listeners<ToPage>();
window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => onMessage.emit(data));
