import type { Cancel } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import type { Log } from '../../base/log';
import { watchConfigFile } from '../../config/file/watch';
import type { Home } from '../../config/home';
import { HttpTransport } from '../../providers/http-transport';
import { ChatGptStanding } from './chatgpt/standing';
import { type ClaudeLimit, claudeLimitPath, readClaudeLimit } from './claude-limit';

/** What the proxy knows of the user's plans. No sign-in is ever part of it. */
export class Plans {
  readonly changed = new Emitter();
  readonly chatgpt = new ChatGptStanding(() => this.changed.emit());
  /** Of its own, so that a plan's sign-in never passes through code that serves providers. */
  readonly transport: HttpTransport;
  claudeLimit?: ClaudeLimit;
  private readonly home: Home;

  constructor(home: Home, env: NodeJS.ProcessEnv, log: Log) {
    this.home = home;
    this.transport = new HttpTransport(env, log);
    this.claudeLimit = readClaudeLimit(home);
  }

  watch(): Cancel {
    return watchConfigFile(claudeLimitPath(this.home), () => this.refresh());
  }

  private refresh(): void {
    this.claudeLimit = readClaudeLimit(this.home);
    this.changed.emit();
  }
}
