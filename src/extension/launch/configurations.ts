import path from 'node:path';
import * as vscode from 'vscode';
import type { ClientOptions } from '../../adapter/protocol';
import { DEBUG_TYPE } from '../tracked-session';
import { launchForecast } from '../views/loader-filters';
import { chooseImage, imageInFront } from './choose-image';
import { findImages, inspectElf } from './find-images';

type Folder = vscode.WorkspaceFolder | undefined;

const MOST_INITIAL_CONFIGURATIONS = 10;
const BLANK = { type: DEBUG_TYPE, request: 'launch', name: 'Debug in lm3s-sim' };

async function configurationFor(image: vscode.Uri, folder: Folder): Promise<vscode.DebugConfiguration> {
  const isInFolder = folder && vscode.workspace.getWorkspaceFolder(image)?.index === folder.index;
  return {
    ...BLANK,
    name: path.basename(image.fsPath),
    executable: isInFolder ? `\${workspaceFolder}/${vscode.workspace.asRelativePath(image, false)}` : image.fsPath,
    ...((await inspectElf(image)) && { runToEntryPoint: 'main' }),
  };
}

/** One for each ELF file, named by its path where two have the same name. */
async function configurationsIn(folder: Folder): Promise<vscode.DebugConfiguration[]> {
  const images = await findImages(folder);
  const all = await Promise.all(images.map(({ uri }) => configurationFor(uri, folder)));
  return all.map((each, index) =>
    all.some((other) => other !== each && other.name === each.name)
      ? { ...each, name: vscode.workspace.asRelativePath(images[index].uri, false) }
      : each,
  );
}

const launchFileProvider: vscode.DebugConfigurationProvider = {
  async provideDebugConfigurations(folder) {
    const found = (await configurationsIn(folder)).slice(0, MOST_INITIAL_CONFIGURATIONS);
    if (found.length > 0) return found;
    return [{ ...BLANK, executable: '${workspaceFolder}/build/app.elf', runToEntryPoint: 'main' }];
  },

  async resolveDebugConfiguration(folder, configuration) {
    // With no launch.json, F5 gives one that is empty but for `noDebug`.
    if (configuration.request) return configuration;
    const image = imageInFront() ?? (await chooseImage(folder));
    return image && { ...configuration, ...(await configurationFor(image, folder)) };
  },

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    const { cwd = '.', executable = configuration.program } = configuration;
    const imageFolder = typeof executable === 'string' && path.isAbsolute(executable) && path.dirname(executable);
    const base = folder?.uri.fsPath ?? (imageFolder || vscode.workspace.workspaceFolders?.[0]?.uri.fsPath);
    const options: ClientOptions = {
      __terminals: true,
      __lastViews: true,
      __alerts: true,
      __continued: true,
      __workspaceFolder: folder?.uri.fsPath,
    };
    // A `cwd` that is not a string is left for the adapter to refuse.
    return { ...configuration, ...options, cwd: base && typeof cwd === 'string' ? path.resolve(base, cwd) : cwd };
  },
};

async function debugImage(given: unknown): Promise<void> {
  const image = given instanceof vscode.Uri ? given : (imageInFront() ?? (await chooseImage(undefined)));
  if (!image) return;
  const folder = vscode.workspace.getWorkspaceFolder(image);
  await vscode.debug.startDebugging(folder, await configurationFor(image, folder));
}

/** The ways to start debugging. VS Code itself refuses all of them in a folder that is not trusted. */
export function registerLaunching(context: vscode.ExtensionContext): void {
  const { Dynamic } = vscode.DebugConfigurationProviderTriggerKind;
  const dynamicProvider = { provideDebugConfigurations: configurationsIn };
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, launchFileProvider),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, dynamicProvider, Dynamic),
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      // VS Code's own executable serves as Node, so the user needs none.
      createDebugAdapterDescriptor: (session) =>
        new vscode.DebugAdapterExecutable(process.execPath, [context.asAbsolutePath('dist/cli.js'), 'dap'], {
          env: { ELECTRON_RUN_AS_NODE: '1', ...launchForecast(context.workspaceState, session) },
        }),
    }),
    vscode.commands.registerCommand('lm3s.debugImage', debugImage),
  );
}
