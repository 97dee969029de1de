import * as vscode from 'vscode';

interface NameQuestion {
  title: string;
  prompt: string;
  suggestion: string;
  taken: string[];
}

/** The suggestion, with a number added if it is taken. */
export function freeName(suggestion: string, taken: string[]): string {
  let name = suggestion;
  for (let number = 2; taken.includes(name); number++) name = `${suggestion}-${number}`;
  return name;
}

export async function askName({
  title,
  prompt,
  suggestion,
  taken,
}: NameQuestion): Promise<string | undefined> {
  const name = await vscode.window.showInputBox({
    title,
    prompt,
    value: freeName(suggestion, taken),
    ignoreFocusOut: true,
    validateInput(text: string): string | undefined {
      if (!/^[\p{L}\d][\p{L}\d._-]*$/u.test(text.trim())) return 'Use letters, digits, ".", "_" and "-".';
      return taken.includes(text.trim()) ? 'That name is taken.' : undefined;
    },
  });
  return name?.trim();
}
