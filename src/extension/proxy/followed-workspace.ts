/** The workspace whose state this window shows. It can change without the proxy being restarted. */
export class FollowedWorkspace {
  private change = new AbortController();

  /** No name means the `default` workspace. */
  constructor(
    private current: string | undefined = undefined,
    private readonly remember: (name: string | undefined) => void = () => {},
  ) {}

  get name(): string | undefined {
    return this.current;
  }

  /** Aborts at the next change. */
  get changed(): AbortSignal {
    return this.change.signal;
  }

  follow(name: string | undefined): void {
    const previous = this.change;
    this.current = name;
    this.change = new AbortController();
    this.remember(name);
    previous.abort();
  }
}
