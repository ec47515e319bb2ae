// The far end of Driver: runs the functions that the tests send, one JSON line each.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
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
