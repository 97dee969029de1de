import type { Flavour } from './types.ts';

export interface Fault {
  status: number;
  message: string;
  param?: string;
  code?: string;
}

const ANTHROPIC_TYPES: Record<number, string> = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  402: 'billing_error',
  403: 'permission_error',
  404: 'not_found_error',
  429: 'rate_limit_error',
  529: 'overloaded_error',
};

const GEMINI_STATUSES: Record<number, string> = {
  400: 'INVALID_ARGUMENT',
  401: 'UNAUTHENTICATED',
  404: 'NOT_FOUND',
  429: 'RESOURCE_EXHAUSTED',
  503: 'UNAVAILABLE',
};

function mistralError({ status, message, param = '', code }: Fault): unknown {
  const location = ['body', ...param.split(/[.[\]]+/).filter(Boolean)];
  const detail = [{ type: code, loc: location, msg: message }];
  const said = status === 422 ? { detail } : message;
  return { object: 'error', message: said, type: 'invalid_request_error', param: null, code: null };
}

/** The body with which this provider reports a fault. */
export function errorBody(flavour: Flavour, fault: Fault): unknown {
  const { status, message, param = null, code = null } = fault;
  const type = status >= 500 ? 'server_error' : 'invalid_request_error';
  switch (flavour) {
    case 'anthropic':
      return { type: 'error', error: { type: ANTHROPIC_TYPES[status] ?? 'api_error', message } };
    case 'ollama':
      return { error: message };
    case 'gemini-native':
      return { error: { code: status, message, status: GEMINI_STATUSES[status] ?? 'INTERNAL' } };
    case 'gemini':
      return [errorBody('gemini-native', fault)];
    case 'mistral':
      return mistralError(fault);
    case 'cerebras':
      return { message, type, param, code };
    case 'groq':
      return { error: { message, type } };
    case 'deepseek':
      return { error: { message, type, param: null, code: type } };
    default:
      return { error: { message, type, param, code } };
  }
}
