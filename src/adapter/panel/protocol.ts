/** The requests behind the panel. The extension and the webview bundle this file: keep it free of Node. */
import type { BoardView, PinsView } from '../../debugger/hardware/views';
import type { CanView } from '../../debugger/hardware/can-log';
import type { EdgeQuery, FoundEdge, TraceQuery, TraceView } from '../../debugger/logic/model';
import type { PanelInput } from './arguments';
import type { Exchange } from '../exchange';

/** Asking for a view starts the watching that it needs, and ends that of any other. */
export interface PanelRequests {
  /** `board` is null if the board of this `name` has no display. */
  'lm3s/panel/board': Exchange<
    { readonly screen?: string },
    { readonly name: string; readonly board: BoardView | null }
  >;
  'lm3s/panel/pins': Exchange<object, PinsView>;
  'lm3s/panel/can': Exchange<object, CanView>;
  'lm3s/panel/trace': Exchange<TraceQuery, TraceView>;
  /** No view is in sight: ends all watching, and lets go of the buttons. */
  'lm3s/panel/hide': Exchange<object, undefined>;
  'lm3s/panel/input': Exchange<PanelInput, undefined>;
  /** The nearest edge of a channel after or before a time, if there is one. */
  'lm3s/panel/findEdge': Exchange<EdgeQuery, FoundEdge>;
  /** Stops the debugger where the last edge of a channel at or before this time was made. */
  'lm3s/panel/goToEdge': Exchange<{ readonly channel: number; readonly time: number }, undefined>;
  /** Writes all that the analyser has recorded, and names the signals that have gaps in it. */
  'lm3s/panel/exportVcd': Exchange<{ readonly path: string }, { readonly incomplete: readonly string[] }>;
}
