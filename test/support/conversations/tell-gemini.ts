import type { Wire } from '../strict/index.ts';
import type { Plot, Step } from './plot.ts';

const MODES = { auto: 'AUTO', none: 'NONE', required: 'ANY', first: 'ANY' };
const BUDGETS = { off: 0, low: 1024, high: -1 };

function entryOf(step: Step): Wire {
  if (step.kind === 'system') return { role: 'user', parts: [{ text: step.text }] };
  if (step.kind === 'assistant') {
    const thoughts = step.reasoning ? [{ text: step.reasoning, thought: true }] : [];
    const calls = step.calls.map(({ id, tool, input }) => ({
      functionCall: {
        id: id || undefined,
        name: tool.name,
        args: input.endsWith('}') ? JSON.parse(input) : {},
      },
    }));
    return { role: 'model', parts: [...thoughts, ...(step.text ? [{ text: step.text }] : []), ...calls] };
  }
  const pictures = step.image ? [{ inlineData: { mimeType: 'image/png', data: step.image } }] : [];
  if (step.kind === 'user') return { role: 'user', parts: [{ text: step.text }, ...pictures] };
  const response = { [step.isError ? 'error' : 'output']: step.text };
  const functionResponse = { id: step.call.id || undefined, name: step.call.tool.name, response };
  return { role: 'user', parts: [{ functionResponse }, ...pictures] };
}

export function tellGemini(plot: Plot): Wire {
  const { tools, choice, output, thinking } = plot;
  const functionDeclarations = tools.map(({ name, schema }) => ({ name, parametersJsonSchema: schema }));
  const allowedFunctionNames = choice === 'first' ? [tools[0].name] : undefined;
  // Older models refuse JSON output beside tools, so their clients don't ask for both.
  const json = output && tools.length === 0 ? output : undefined;
  return {
    systemInstruction: plot.system && { parts: [{ text: plot.system }] },
    contents: plot.steps.map(entryOf),
    tools: tools.length > 0 ? [{ functionDeclarations }] : undefined,
    toolConfig: choice && { functionCallingConfig: { mode: MODES[choice], allowedFunctionNames } },
    generationConfig: {
      responseMimeType: json && 'application/json',
      responseJsonSchema: json?.schema,
      thinkingConfig: thinking && { thinkingBudget: BUDGETS[thinking] },
      maxOutputTokens: plot.maxTokens,
      temperature: plot.temperature,
      topP: plot.topP,
      stopSequences: plot.stop,
    },
  };
}
