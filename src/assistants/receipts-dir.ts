import { join } from 'node:path';
import type { Home } from '../config/home';

export function receiptsDir(home: Home): string {
  return join(home.dir, 'assistants');
}
