import { describe, expect, it } from 'vitest';
import { toolsOf } from '../../support/strict/index.ts';
import { chat, chatTool, messages, responses, toolResult, toolUse, user } from './samples.ts';
import { startStrict, startStrictProxy, talk } from './strict-proxy.ts';
import { accepted, targetOf } from './translate.ts';

const openAi = targetOf('openai-chat');
const object = (properties) => ({ type: 'object', properties });
const callsFirstTool =
  (input) =>
  ({ body }) => ({ calls: [{ name: toolsOf(body)[0].name, arguments: input }] });

describe('a tool that the target could not take', () => {
  const name = 'n'.repeat(65);

  it.each([
    ['anthropic', { type: 'tool', name }],
    ['openai-chat', { type: 'function', function: { name } }],
  ])('has one alias for a long name, which a client of %s never sees', async (client, choice) => {
    const provider = (await startStrict('mistral')).script(callsFirstTool({}));
    const proxy = await startStrictProxy({ provider });
    const dialogue = talk(client, proxy, { tools: [{ name }], body: { tool_choice: choice }, stream: true });
    expect((await dialogue.ask()).tool_calls).toMatchObject([{ name }]);
    await dialogue.answerCalls('x').ask();

    const { tools, tool_choice: chosen, messages: sent } = provider.requests[1].body;
    const names = [tools[0], chosen, sent[1].tool_calls[0]].map((named) => named.function.name);
    expect(new Set(names).size).toBe(1);
    expect(provider.rejections).toEqual([]);
  });

  it.each(['anthropic', 'gemini', 'ollama'])(
    "is a function to %s, and Codex's own kind to Codex",
    async (flavour) => {
      const provider = (await startStrict(flavour)).script(callsFirstTool({ input: 'text("hi")' }));
      const exec = {
        type: 'custom',
        name: 'exec',
        format: { type: 'grammar', syntax: 'lark', definition: 'start: /.+/' },
      };
      const tools = [{ type: 'namespace', name: 'functions', description: 'Tools.', tools: [exec] }];
      const dialogue = talk('openai-responses', await startStrictProxy({ provider }), {
        tools: undefined,
        stream: true,
      });
      dialogue.history.unshift({ type: 'additional_tools', role: 'developer', tools });

      const call = { name: 'exec', namespace: 'functions', arguments: 'text("hi")' };
      expect((await dialogue.ask()).tool_calls).toMatchObject([call]);
      await dialogue.answerCalls('hi').ask();
      expect(provider.requests[0].text).toContain('start: /.+/');
      expect(provider.rejections).toEqual([]);
    },
  );
});

describe('tools that are loaded later', () => {
  it("offers Claude Code's deferred tool, and says in words that it was found", () => {
    const tools = [
      { name: 'ToolSearch', input_schema: object({}) },
      { name: 'Cron', input_schema: object({}), defer_loading: true },
    ];
    const found = toolResult('a', [{ type: 'tool_reference', tool_name: 'Cron' }]);
    const history = [
      user,
      { role: 'assistant', content: [toolUse('a', 'ToolSearch')] },
      { role: 'user', content: [found] },
    ];
    const sent = accepted(openAi, 'anthropic', messages({ tools, messages: history }));
    expect(toolsOf(sent).map(({ name }) => name)).toEqual(['ToolSearch', 'Cron']);
    expect(sent.messages[2].content).toContain('Cron');
  });

  it("offers what Codex's search found", () => {
    const search = { call_id: 'a', execution: 'client' };
    const input = [
      user,
      { type: 'tool_search_call', ...search, arguments: { query: 'cron' } },
      { type: 'tool_search_output', ...search, tools: [{ type: 'function', name: 'cron' }] },
    ];
    const tools = [{ type: 'tool_search', execution: 'client', parameters: object({}) }];
    const sent = accepted(targetOf('anthropic'), 'openai-responses', responses({ input, tools }));
    expect(toolsOf(sent).map(({ name }) => name)).toEqual(['tool_search', 'cron']);
  });
});

describe('a schema', () => {
  const schemaFor = (target, schema) => {
    const request = responses({ tools: [{ type: 'function', name: 'f', parameters: schema }] });
    return toolsOf(accepted(target, 'openai-responses', request))[0].schema;
  };
  const odd = object({
    properties: { type: 'array', items: { type: 'object', propertyNames: { type: 'string' } } },
  });

  it('loses unknown keywords for Gemini alone, but no parameter of the same name', () => {
    const cleaned = object({ properties: { type: 'array', items: { type: 'object' } } });
    expect(schemaFor(targetOf('gemini'), odd)).toEqual(cleaned);
    expect(
      toolsOf(accepted(targetOf('gemini'), 'openai-chat', chat({ tools: [chatTool(odd)] })))[0].schema,
    ).toEqual(cleaned);
    expect(schemaFor(openAi, odd)).toEqual(odd);
  });

  it.each(['gemini', 'ollama', 'anthropic'])(
    'keeps the parameters behind a reference at its top: %s',
    (flavour) => {
      const root = object({ path: { type: 'string' } });
      expect(schemaFor(targetOf(flavour), { $ref: '#/$defs/root', $defs: { root } })).toMatchObject(root);
    },
  );
});

describe('the choice of tool', () => {
  const request = chat({
    tools: [chatTool(), chatTool(undefined, 'g')],
    tool_choice: chatTool(),
    parallel_tool_calls: false,
  });

  it('crosses, with the limit of one call', () => {
    expect(accepted(targetOf('anthropic'), 'openai-chat', request).tool_choice).toEqual({
      type: 'tool',
      name: 'f',
      disable_parallel_tool_use: true,
    });
    expect(accepted(targetOf('openai-responses'), 'openai-chat', request)).toMatchObject({
      tool_choice: { type: 'function', name: 'f' },
      parallel_tool_calls: false,
    });
  });

  it.each([targetOf('ollama'), targetOf('anthropic', { model: 'claude-opus-5-5' })])(
    "is asked for in words where it can't be enforced: $name",
    ({ translate }) => {
      const { text, dropped } = translate('openai-chat', request);
      expect(text).toContain('calling the tool f');
      expect(dropped).toContain('enforcement of tool_choice');
    },
  );
});

describe("a chat client's list of allowed tools", () => {
  const tools = [chatTool(undefined, 'read'), chatTool(undefined, 'write')];
  const allowed = { mode: 'required', tools: tools.slice(0, 1) };
  const request = chat({ tools, tool_choice: { type: 'allowed_tools', allowed_tools: allowed } });

  it('is all that a target of another protocol is offered', () => {
    expect(accepted(targetOf('anthropic'), 'openai-chat', request)).toMatchObject({
      tools: [{ name: 'read' }],
      tool_choice: { type: 'any' },
    });
  });

  it('does not keep the others from being fitted to a chat target', () => {
    const withOddName = { ...request, tools: [...tools, chatTool(undefined, 'a.b')] };
    const { body } = openAi.translate('openai-chat', withOddName, { isChecked: false });
    expect(body.tools[2].function.name).toMatch(/^a_b_/);
  });

  it('goes as it is to a chat target', () => {
    const { body } = openAi.translate('openai-chat', request, { isChecked: false });
    expect(body).toEqual({ ...request, model: openAi.model });
  });
});
