import { didYouMean } from '../engine';
import { offeredAs, type Options } from '../options/options';
import { errors } from './errors';
import { launchSchema } from './launch-schema';
import type { ClientOptions } from './protocol';

/** A launch configuration, checked, with its synonyms resolved. */
export interface Launch {
  readonly simulation: Options;
  readonly rtos: 'auto' | 'freertos' | 'none';
  readonly noDebug: boolean;
  readonly terminals: boolean;
  readonly showsAlerts: boolean;
  readonly wantsLastViews: boolean;
  readonly wantsEveryContinued: boolean;
  readonly workspaceFolder: string | undefined;
  /** About keys that are likely to be mistakes. */
  readonly warnings: readonly string[];
  /** Cortex-Debug's, for its probe and its GDB. */
  readonly ignoredKeys: readonly string[];
}

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Those of editors, and those that viewer extensions read. */
const OTHERS_KEYS = words(`
  type request name noDebug preLaunchTask postDebugTask presentation internalConsoleOptions serverReadyAction
  debugServer suppressMultipleSessionWarning windows osx linux svdPath svdFile definitionPath`);

const CORTEX_DEBUG_KEYS = words(`
  servertype serverpath serverArgs device interface serialNumber ipAddress configFiles searchDir targetId boardId
  cmsisPack cpu machine gdbPath gdbTarget gdbInterruptMode objdumpPath armToolchainPath toolchainPath toolchainPrefix
  debuggerArgs showDevDebugOutput showDevDebugTimestamps swoConfig rttConfig graphConfig liveWatch chainedConfigurations
  numberOfProcessors targetProcessor jlinkscript v1 stlinkPath stm32cubeprogrammer BMPGDBSerialPort powerOverBMP
  runToMain svdAddrGapThreshold hardwareBreakpoints hardwareWatchpoints overrideGDBServerStartedRegex
  openOCDLaunchCommands openOCDPreConfigLaunchCommands`);
const CORTEX_DEBUG_COMMANDS =
  /^(pre|post|override)(Launch|Attach|Restart|Reset|StartSession|RestartSession|ResetSession)Commands$/;

const KNOWN_KEYS = Object.keys(launchSchema.shape);
const isForeign = (key: string): boolean => !KNOWN_KEYS.includes(key) && !OTHERS_KEYS.has(key) && !key.startsWith('__');
const isCortexDebugKey = (key: string): boolean => CORTEX_DEBUG_KEYS.has(key) || CORTEX_DEBUG_COMMANDS.test(key);

/** The options that a configuration gives, each under the first of its names that is there. */
function readOptions(given: object): Options {
  const { data, error } = launchSchema.safeParse(given);
  if (error) throw errors.badLaunchKey(error.issues[0].path.join('.'), error.issues[0].message);
  const valueOf = (names: readonly string[]): unknown =>
    names.map((name) => data[name]).find((each) => each !== undefined);
  return Object.fromEntries(offeredAs('launch').map(({ key, names }) => [key, valueOf(names)]));
}

export function parseLaunch(given: ClientOptions & { noDebug?: boolean }): Launch {
  const options = readOptions(given);
  const { executable, symbolFiles = [], rtos = 'auto' } = options;
  const images = options.images ?? (executable === undefined ? [] : [executable]);
  if (executable === undefined && images.length === 0 && !options.script && !options.state && !options.loader)
    throw errors.nothingToLaunch();
  const symbols = executable === undefined ? symbolFiles : [...symbolFiles, executable];
  const foreignKeys = Object.keys(given).filter(isForeign);
  const warnings = foreignKeys
    .filter((key) => !isCortexDebugKey(key))
    .map((key) => `the launch key "${key}" is not known.${didYouMean(key, KNOWN_KEYS)}`);
  const kernel = (['auto', 'freertos', 'none'] as const).find((each) => each === rtos.toLowerCase());
  if (!kernel) warnings.push(`the tasks of ${rtos} cannot be shown. Only FreeRTOS is known.`);
  return {
    simulation: {
      ...options,
      images,
      discardCardWrites: given.__test !== undefined,
      symbolFiles: symbols.filter((file) => !images.includes(file)),
    },
    rtos: kernel ?? 'none',
    noDebug: given.noDebug === true,
    terminals: given.__terminals === true,
    showsAlerts: given.__alerts === true,
    wantsLastViews: given.__lastViews === true,
    wantsEveryContinued: given.__continued === true,
    workspaceFolder: typeof given.__workspaceFolder === 'string' ? given.__workspaceFolder : undefined,
    warnings,
    ignoredKeys: foreignKeys.filter(isCortexDebugKey),
  };
}
