/** Messages hold no key and no prompt. */
export type Log = (level: 'info' | 'warn' | 'error', message: string) => void;
