/** How a provider signs in, where a key in a header is not enough. `providers/sign-in/` carries out each kind. */
export type SignIn = {
  /** Its key is a GitHub token, to be exchanged at `tokenUrl` for a short-lived one. */
  type: 'copilot';
  tokenUrl: string;
};
