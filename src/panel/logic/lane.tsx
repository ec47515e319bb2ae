import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Row } from '../../debugger/logic/model';
import { edgeNear, timeOf, xOf, type Scale } from './scale';
import { panned, zoomed, type Viewport } from './viewport';

/** A press that moves further than this is a drag. */
const CLICK_PIXELS = 3;

export interface Click {
  readonly time: number;
  readonly isOnEdge: boolean;
  readonly event: PointerEvent;
}

interface LaneProps {
  readonly scale: Scale;
  readonly row?: Row;
  readonly onMove: (viewport: Viewport) => void;
  readonly onClick: (click: Click) => void;
  readonly children: ComponentChildren;
}

const xIn = ({ clientX, currentTarget }: MouseEvent): number =>
  clientX - (currentTarget as Element).getBoundingClientRect().left;

/** A strip of time, which the pointer can drag, zoom and click. */
export function Lane({ scale, row, onMove, onClick, children }: LaneProps): JSX.Element {
  const press = useRef<{ x: number; scale: Scale; isDrag: boolean }>(undefined);
  const [pointer, setPointer] = useState<number>();
  const edgeAt = (x: number | undefined): number | undefined =>
    row && x !== undefined ? edgeNear(row, scale, x) : undefined;
  const edge = edgeAt(pointer);

  function move(event: PointerEvent): void {
    const x = xIn(event);
    const { current } = press;
    if (current && Math.abs(x - current.x) > CLICK_PIXELS) current.isDrag = true;
    if (current?.isDrag) onMove(panned(current.scale, current.x - x));
    setPointer(current?.isDrag ? undefined : x);
  }

  function release(event: PointerEvent): void {
    if (press.current?.isDrag !== false) return;
    const time = edgeAt(xIn(event));
    onClick({ time: time ?? timeOf(scale, xIn(event)), isOnEdge: time !== undefined, event });
  }

  function wheel(event: WheelEvent): void {
    event.preventDefault();
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) onMove(panned(scale, sideways));
    else onMove(zoomed(scale, 2 ** (-event.deltaY / 200), timeOf(scale, xIn(event))));
  }

  return (
    <svg
      class={edge === undefined ? 'lane' : 'lane on-edge'}
      aria-hidden="true"
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        press.current = { x: xIn(event), scale, isDrag: false };
      }}
      onPointerMove={move}
      onPointerUp={release}
      onPointerLeave={() => setPointer(undefined)}
      onLostPointerCapture={() => (press.current = undefined)}
      onWheel={wheel}
    >
      {children}
      {edge !== undefined && (
        <path class="edge" d={`M${xOf(scale, edge)} 3v${row?.curves ? 58 : 22}`}>
          <title>Go to the instruction that made this edge</title>
        </path>
      )}
    </svg>
  );
}
