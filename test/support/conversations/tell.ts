// Writes a plot as a client of each protocol would, leaving out what that protocol has no words for.
import type { Protocol } from '../clients/types.ts';
import type { Wire } from '../strict/index.ts';
import type { Call, Plot, Step, ToolPlan } from './plot.ts';
import { tellGemini } from './tell-gemini.ts';

const dataUrl = (image: string): string => `data:image/png;base64,${image}`;
const effortOf = ({ thinking }: Plot) => (thinking === 'off' ? 'none' : thinking);

function when(condition: unknown, item: Wire): Wire[] {
  return condition ? [item] : [];
}

function orNothing(items: Wire[]): Wire[] | undefined {
  return items.length > 0 ? items : undefined;
}

function inputObject({ input }: Call): Wire {
  return input.endsWith('}') ? JSON.parse(input) : {};
}

/** Both of OpenAI's protocols refuse JSON output unless a message asks for it. */
function systemText({ system, output }: Plot): string {
  return [system, output && 'Answer in JSON.'].filter(Boolean).join(' ');
}

function chatMessage(step: Step): Wire {
  if (step.kind === 'result') return { role: 'tool', tool_call_id: step.call.id, content: step.text };
  if (step.kind === 'assistant') {
    const calls = step.calls.map(({ id, tool: { name, isFreeform }, input }) =>
      isFreeform
        ? { id, type: 'custom', custom: { name, input } }
        : { id, type: 'function', function: { name, arguments: input } },
    );
    const said = { content: step.text || null, refusal: null, reasoning_content: step.reasoning };
    return { role: 'assistant', ...said, tool_calls: orNothing(calls) };
  }
  if (step.kind === 'system') return { role: 'developer', content: step.text };
  if (!step.image) return { role: 'user', content: step.text };
  const picture = { type: 'image_url', image_url: { url: dataUrl(step.image) } };
  return { role: 'user', content: [{ type: 'text', text: step.text }, picture] };
}

function chatTool({ name, isFreeform, schema }: ToolPlan): Wire {
  if (isFreeform) return { type: 'custom', custom: { name } };
  return { type: 'function', function: { name, parameters: schema } };
}

function tellChat(plot: Plot): Wire {
  const { output, choice, tools } = plot;
  const format = output?.schema
    ? { type: 'json_schema', json_schema: { name: 'out', ...output } }
    : { type: 'json_object' };
  return {
    messages: [
      ...when(systemText(plot), { role: 'system', content: systemText(plot) }),
      ...plot.steps.map(chatMessage),
    ],
    tools: orNothing(tools.map(chatTool)),
    tool_choice: choice === 'first' ? chatTool({ ...tools[0], schema: undefined }) : choice,
    parallel_tool_calls: plot.oneCallAtATime ? false : undefined,
    response_format: output && format,
    reasoning_effort: effortOf(plot),
    max_completion_tokens: plot.maxTokens,
    temperature: plot.temperature,
    top_p: plot.topP,
    stop: plot.stop,
  };
}

function responsesItems(step: Step): Wire[] {
  if (step.kind === 'system') return [{ role: 'developer', content: step.text }];
  if (step.kind === 'assistant') {
    const calls = step.calls.map(({ id, tool: { name, namespace, isFreeform }, input }) => ({
      call_id: id,
      name,
      namespace,
      ...(isFreeform ? { type: 'custom_tool_call', input } : { type: 'function_call', arguments: input }),
    }));
    const summary = [{ type: 'summary_text', text: step.reasoning }];
    const content = [{ type: 'output_text', text: step.text }];
    return [
      ...when(step.reasoning, { type: 'reasoning', summary }),
      ...when(step.text, { type: 'message', role: 'assistant', content }),
      ...calls,
    ];
  }
  const picture = when(step.image, { type: 'input_image', image_url: dataUrl(step.image ?? '') });
  const content = [{ type: 'input_text', text: step.text }, ...picture];
  if (step.kind === 'user') return [{ role: 'user', content }];
  const type = step.call.tool.isFreeform ? 'custom_tool_call_output' : 'function_call_output';
  return [{ type, call_id: step.call.id, output: step.image ? content : step.text }];
}

function responsesTool({ name, namespace, isFreeform, schema }: ToolPlan): Wire {
  const tool = isFreeform
    ? { type: 'custom', name }
    : { type: 'function', name, parameters: schema, strict: false };
  return namespace ? { type: 'namespace', name: namespace, description: 'A group.', tools: [tool] } : tool;
}

function tellResponses(plot: Plot): Wire {
  const { output, choice, tools } = plot;
  const format = output?.schema ? { type: 'json_schema', name: 'out', ...output } : { type: 'json_object' };
  const opening = { role: 'developer', content: `Be brief. ${systemText({ ...plot, system: undefined })}` };
  return {
    instructions: plot.system,
    input: [opening, ...plot.steps.flatMap(responsesItems)],
    tools: orNothing(tools.map(responsesTool)),
    tool_choice:
      choice === 'first'
        ? { type: tools[0].isFreeform ? 'custom' : 'function', name: tools[0].name }
        : choice,
    parallel_tool_calls: plot.oneCallAtATime ? false : undefined,
    text: output && { format },
    reasoning: plot.thinking && { effort: effortOf(plot) },
    max_output_tokens: plot.maxTokens,
    temperature: plot.temperature,
    top_p: plot.topP,
    store: false,
  };
}

function anthropicMessage(step: Step): Wire {
  const said = { type: 'text', text: step.text };
  if (step.kind === 'system') return { role: 'system', content: step.text };
  if (step.kind === 'assistant') {
    const thought = when(step.reasoning, { type: 'thinking', thinking: step.reasoning, signature: '' });
    const calls = step.calls.map((call) => ({
      type: 'tool_use',
      id: call.id,
      name: call.tool.name,
      input: inputObject(call),
    }));
    return { role: 'assistant', content: [...thought, said, ...calls] };
  }
  const source = { type: 'base64', media_type: 'image/png', data: step.image };
  const content = [said, ...when(step.image, { type: 'image', source })];
  if (step.kind === 'user') return { role: 'user', content };
  return {
    role: 'user',
    content: [{ type: 'tool_result', tool_use_id: step.call.id, content, is_error: step.isError }],
  };
}

function tellAnthropic(plot: Plot): Wire {
  const { choice, tools } = plot;
  const choices = {
    auto: { type: 'auto', disable_parallel_tool_use: plot.oneCallAtATime },
    none: { type: 'none' },
    required: { type: 'any' },
    first: { type: 'tool', name: tools[0]?.name },
  };
  const thinking = {
    off: { type: 'disabled' },
    low: { type: 'enabled', budget_tokens: 1024 },
    high: { type: 'adaptive' },
  };
  const schema = { type: 'object', properties: {}, additionalProperties: false };
  return {
    system: plot.system,
    messages: plot.steps.map(anthropicMessage),
    tools: orNothing(tools.map(({ name, schema = { type: 'object' } }) => ({ name, input_schema: schema }))),
    tool_choice: choice && choices[choice],
    output_config: plot.output && { format: { type: 'json_schema', schema } },
    thinking: plot.thinking && thinking[plot.thinking],
    max_tokens: plot.maxTokens ?? 32_000,
    temperature: plot.temperature && Math.min(plot.temperature, 1),
    top_p: plot.topP,
    stop_sequences: plot.stop,
  };
}

function ollamaMessage(step: Step): Wire {
  const content = step.text;
  if (step.kind === 'system') return { role: 'system', content };
  if (step.kind === 'assistant') {
    const calls = step.calls.map((call) => ({
      id: call.id || undefined,
      function: { name: call.tool.name, arguments: inputObject(call) },
    }));
    return { role: 'assistant', content, thinking: step.reasoning, tool_calls: orNothing(calls) };
  }
  const images = step.image && [step.image];
  if (step.kind === 'user') return { role: 'user', content, images };
  return {
    role: 'tool',
    content,
    images,
    tool_name: step.call.tool.name,
    tool_call_id: step.call.id || undefined,
  };
}

function tellOllama(plot: Plot): Wire {
  return {
    messages: [
      ...when(plot.system, { role: 'system', content: plot.system }),
      ...plot.steps.map(ollamaMessage),
    ],
    tools: orNothing(plot.tools.map((tool) => chatTool({ ...tool, isFreeform: false }))),
    format: plot.output && (plot.output.schema ?? 'json'),
    think: plot.thinking && plot.thinking !== 'off',
    options: {
      num_predict: plot.maxTokens,
      temperature: plot.temperature,
      top_p: plot.topP,
      stop: plot.stop,
    },
  };
}

const TELLERS = {
  'openai-chat': tellChat,
  'openai-responses': tellResponses,
  anthropic: tellAnthropic,
  ollama: tellOllama,
};

export function tell(protocol: Protocol, plot: Plot): Wire {
  // Its URL has the model and the stream mode.
  if (protocol === 'gemini') return tellGemini(plot);
  return { model: 'auto', ...TELLERS[protocol](plot), stream: plot.stream };
}
