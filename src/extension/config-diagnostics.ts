// The config's errors and warnings, in the Problems panel.
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { type ConfigProblem, formatProblem } from '../config/checks/problem';
import type { ProxyStatus } from './proxy/proxy-status';
import type { Services } from './services';

interface Report {
  path: string;
  problems: ConfigProblem[];
}

export function showConfigDiagnostics({ connection, home }: Services): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('turnout');
  let shown: Report | undefined;
  const subscription = connection.subscribe((status) => {
    if (status.kind === 'starting') return;
    const report = reportOf(status, home.configPath);
    if (isDeepStrictEqual(report, shown)) return;
    shown = report;
    collection.clear();
    collection.set(vscode.Uri.file(report.path), report.problems.map(toDiagnostic));
  });
  return vscode.Disposable.from(subscription, collection);
}

function reportOf(status: Exclude<ProxyStatus, { kind: 'starting' }>, homeConfig: string): Report {
  if (status.kind === 'stopped') return { path: homeConfig, problems: status.problem.configProblems ?? [] };
  // A gateway's config is on another machine.
  if (status.role === 'gateway') return { path: homeConfig, problems: [] };
  const { path, problems } = status.state.config;
  return { path, problems };
}

function toDiagnostic(problem: ConfigProblem): vscode.Diagnostic {
  const { line = 1, column = 1, severity } = problem;
  // The editor widens an empty range to the word there.
  const range = new vscode.Range(line - 1, column - 1, line - 1, column - 1);
  const { Error: error, Warning: warning } = vscode.DiagnosticSeverity;
  const message = formatProblem('', { ...problem, line: undefined });
  const diagnostic = new vscode.Diagnostic(range, message, severity === 'error' ? error : warning);
  diagnostic.source = 'Turnout';
  return diagnostic;
}
