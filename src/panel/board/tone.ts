import { useEffect, useRef } from 'preact/hooks';
import type { PinActivity } from '../../debugger/trace/pin-sampler';

const VOLUME = 0.08;
const HARMONICS = 32;
const HIGHEST_HERTZ = 20_000;
/** In seconds. A sudden start or end would click. */
const FADE = 0.005;

function startVoice(): { audio: AudioContext; oscillator: OscillatorNode; gain: GainNode } {
  const audio = new AudioContext();
  const [oscillator, gain] = [new OscillatorNode(audio), new GainNode(audio, { gain: 0 })];
  oscillator.connect(gain).connect(audio.destination);
  oscillator.start();
  return { audio, oscillator, gain };
}

/** Plays a pulse wave. A narrow pulse is quieter, which is how firmware sets the volume. */
export function useTone(tone: PinActivity | undefined): void {
  const voice = useRef<ReturnType<typeof startVoice>>(undefined);
  useEffect(() => () => void voice.current?.audio.close(), []);
  useEffect(() => {
    const isAudible = tone !== undefined && tone.hertz <= HIGHEST_HERTZ;
    if (isAudible) voice.current ??= startVoice();
    if (!voice.current) return;
    const { audio, oscillator, gain } = voice.current;
    gain.gain.setTargetAtTime(isAudible ? VOLUME : 0, audio.currentTime, FADE);
    if (!isAudible) return;
    const real = Array.from({ length: HARMONICS }, (_, n) => (n === 0 ? 0 : Math.sin(Math.PI * n * tone.duty) / n));
    oscillator.setPeriodicWave(new PeriodicWave(audio, { real, disableNormalization: true }));
    oscillator.frequency.value = tone.hertz;
  }, [tone?.hertz, tone?.duty]);
}
