import type { Stimulus } from '../../machine/stimulus';
import { CPU_THREAD } from '../../debugger/rtos/threads';
import { InputError, MICROSECOND, steady } from '../../engine';
import { writeOutputFile } from '../../host/files';
import { parseFrame } from '../../script/commands/can';
import type { Debuggee } from '../debuggee';
import { errors } from '../errors';
import type { Topic } from '../adapter';
import { text } from '../requests';
import { Analyser } from '../../debugger/logic/analyser';
import { checked, edgePlace, edgeQuery, panelInput, type PanelInput, traceQuery } from './arguments';
import { ButtonPresses } from '../../machine/button-presses';
import { logCanFrames, type CanView } from '../../debugger/hardware/can-log';
import { Meters } from '../../debugger/hardware/meters';
import { pack } from './packed-trace';
import { vcdOf } from '../../debugger/logic/trace-vcd';
import { boardPins, boardView, chipPins, pinsView } from '../../debugger/hardware/views';

/** A knob turns at 10,000 edges a second. */
const TIME_AN_EDGE = 100 * MICROSECOND;

function stimulusOf(input: PanelInput): Stimulus {
  if (input.kind === 'can') return { kind: 'can', frame: parseFrame(input.text) };
  if (input.kind === 'voltage') return { kind: 'voltage', pin: input.pin, waveform: steady(input.volts) };
  if (input.kind === 'temperature')
    return { kind: 'quantity', quantity: 'temperature', waveform: steady(input.celsius) };
  return input.kind === 'turn' ? { ...input, duration: Math.abs(input.counts) * TIME_AN_EDGE } : input;
}

/** The debugger has reported a stop, and may go on from it. */
const isStopped = ({ runner }: Debuggee): boolean => !runner.isBusy && !runner.hasEnded;

/** What the panel shows and does. Only the view that was last asked for watches the machine. */
export const panel: Topic = (adapter) => {
  let watching: { readonly key: string; readonly watcher: { close(): void } } | undefined;
  let buttons: ButtonPresses | undefined;
  let logic: Analyser | undefined;
  let canView: () => CanView;
  let launches = 0;

  function stopWatching(): void {
    watching?.watcher.close();
    watching = undefined;
  }

  function watch<T extends { close(): void }>(key: string, start: () => T): T {
    if (watching?.key !== key) stopWatching();
    return (watching ??= { key, watcher: start() }).watcher as T;
  }

  function analyser(): Analyser {
    if (logic) return logic;
    throw new InputError('The logic analyser is not recording.');
  }

  adapter.onLaunch.add(({ session }) => {
    stopWatching();
    launches++;
    logic = undefined;
    canView = logCanFrames(session.machine);
    const presses = (buttons = new ButtonPresses(session.machine));
    session.attach({
      beforeSlice: () => presses.admit(),
      save: () => logic && adapter.client.emit('lm3s/lastTrace', pack(logic.finish())),
    });
  });

  return {
    'lm3s/panel/board'({ screen: known }) {
      const { settled } = adapter;
      const { machine } = settled.debugger;
      const meters = watch('board', () => new Meters(settled.debugger, boardPins(machine)));
      const { name, display, view } = boardView(machine, () => meters.read(isStopped(settled)));
      if (!display || !view) return { name, board: null };
      const screen = `${process.pid}/${launches}/${display.changes}`;
      const pixels = screen === known ? undefined : Buffer.from(display.pixels()).toString('base64');
      return { name, board: { ...view, screen, pixels } };
    },
    'lm3s/panel/can'() {
      // It throws unless the machine can be looked at.
      void adapter.settled;
      return canView();
    },
    'lm3s/panel/pins'() {
      const { settled } = adapter;
      const { machine } = settled.debugger;
      const meters = watch('pins', () => new Meters(settled.debugger, chipPins(machine)));
      return pinsView(machine, meters.read(isStopped(settled)));
    },
    'lm3s/panel/trace'(args) {
      const { settled } = adapter;
      const query = checked(traceQuery, args);
      const shown = watch('logic', () => (logic ??= new Analyser(settled.debugger, query)));
      return shown.view(query, isStopped(settled));
    },
    'lm3s/panel/hide'() {
      stopWatching();
      buttons?.releaseAll();
    },
    'lm3s/panel/input'(args) {
      const input = checked(panelInput, args);
      if (adapter.debuggee.runner.hasEnded) throw errors.ended();
      const { session, debugger: debug } = adapter.debuggee;
      const { machine } = session;
      if (input.kind === 'button') {
        buttons?.set(input.button, input.held);
        // An input in the past drops the rest of the recording. A release is not worth that, so it waits.
        if (!debug.isRewinding && (input.held || !machine.inputLog.isInPast)) buttons?.admit();
      } else if (debug.isRewinding) {
        throw errors.rewinding();
      } else {
        machine.send(stimulusOf(input));
      }
      session.onHostInput.emit();
    },
    'lm3s/panel/findEdge'(args) {
      const query = checked(edgeQuery, args);
      return watch('logic', analyser).findEdge(query);
    },
    async 'lm3s/panel/goToEdge'(args) {
      const { debuggee } = adapter;
      const { channel, time } = checked(edgePlace, args);
      if (debuggee.runner.hasEnded) throw errors.ended();
      const cycle = analyser().cycleOfEdge(channel, time);
      await debuggee.runner.interrupt('silent');
      adapter.client.announceRun(CPU_THREAD);
      adapter.afterResponse(() => debuggee.runner.seek(cycle));
    },
    async 'lm3s/panel/exportVcd'({ path }) {
      const file = adapter.settled.session.files.addOutput(text(path, 'path'), 'an exported trace');
      const { text: content, incomplete } = vcdOf(analyser().trace);
      await writeOutputFile(file, path, content);
      return { incomplete };
    },
  };
};
