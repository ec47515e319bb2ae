// The far end of Driver: runs the functions that the tests send, one JSON line each.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

/** When two sessions end together, VS Code can leave one of them as `activeDebugSession`, so only its events tell. */
function trackSessions() {
  const known = new Set();
  const ended = new Set();
  vscode.debug.onDidStartDebugSession(({ id }) => known.add(id));
  vscode.debug.onDidChangeActiveDebugSession((session) => session && known.add(session.id));
  vscode.debug.onDidTerminateDebugSession(({ id }) => ended.add(id));
  globalThis.isDebugging = () => [...known].some((id) => !ended.has(id));
}

exports.activate = () => {
  trackSessions();
  const socket = connect(process.env.LM3S_DRIVER_SOCKET).on('error', () => undefined);
  createInterface(socket).on('line', async (line) => {
    const { id, source, args } = JSON.parse(line);
    try {
      // tsx wraps inner functions in calls of __name.
      const action = new Function('__name', `return ${source}`)((named) => named);
      socket.write(`${JSON.stringify({ id, result: await action(vscode, ...args) })}\n`);
    } catch (error) {
      socket.write(`${JSON.stringify({ id, error: String(error?.stack ?? error) })}\n`);
    }
  });
};
