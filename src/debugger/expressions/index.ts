export { complete, type Completions } from './completions';
export { ExpressionError } from './errors';
export { assign, checkExpression, evaluate, parseExpression, type EvaluateOptions } from './evaluate';
export type { Expression } from './expression';
