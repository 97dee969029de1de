import { describe, expect, it } from 'vitest';
import { ClientError, InexpressibleError } from '../../../src/protocols/client-error.ts';
import { geminiTurn } from '../../support/clients/gemini.ts';
import { toolResultsOf, toolsOf } from '../../support/strict/index.ts';
import { chat, chatCall, chatTool, image, messages, text, toolResult, toolUse, user } from './samples.ts';
import { readsFile, startStrict, startStrictProxy, talk } from './strict-proxy.ts';
import { accepted, targetOf } from './translate.ts';

const google = targetOf('gemini-native');
const olderGoogle = targetOf('gemini-native', { model: 'gemini-2.5-flash' });
const openAi = targetOf('openai-chat');

const asking = (fields = {}) => ({ contents: [geminiTurn('Hi')], ...fields });
const withParts = (...parts) => ({ contents: [{ role: 'user', parts }] });
const model = (...parts) => ({ role: 'model', parts });
const call = (name, args = {}) => ({ functionCall: { name, args } });
const result = (name, response) => ({ functionResponse: { name, response } });
const declaring = (...functionDeclarations) => ({ tools: [{ functionDeclarations }] });

describe("a Gemini client's request", () => {
  it('goes to Gemini byte for byte, with what only Google has', () => {
    const request = `{ "contents": [{"parts": [{"text": "Hi"}, {"inlineData": {"mimeType": "audio/wav", "data": "AAAA"}}]},
      {"role": "model", "parts": [{"functionCall": {"name": "a.b", "args": {"id": 12345678901234567890}}, "thoughtSignature": "c2ln"}]},
      {"role": "user", "parts": [{"functionResponse": {"name": "a.b", "response": {"n": 1}}}]}],
      "tools": [{"googleSearch": {}}, {"functionDeclarations": [{"name": "a.b", "parameters": {"type": "OBJECT"}}]}],
      "cachedContent": "cachedContents/x", "generationConfig": {"candidateCount": 2, "future": true} }`;
    expect(google.translate('gemini', request).text).toBe(request);
  });

  it('is read in snake case, and with one item in place of a list', () => {
    const request = {
      system_instruction: { parts: { text: 'Be brief.' } },
      contents: { parts: [{ text: 'Hi' }, { inline_data: { mime_type: 'image/png', data: '-_-_' } }] },
      tools: { function_declarations: { name: 'f', parameters_json_schema: { type: 'object' } } },
      tool_config: { function_calling_config: { mode: 'any', allowed_function_names: ['f'] } },
      generation_config: { max_output_tokens: 50, stop_sequences: ['END'] },
    };
    expect(accepted(openAi, 'gemini', request)).toMatchObject({
      messages: [
        { role: 'system', content: 'Be brief.' },
        { content: [{ text: 'Hi' }, { image_url: { url: 'data:image/png;base64,+/+/' } }] },
      ],
      tool_choice: { function: { name: 'f' } },
      max_tokens: 50,
      stop: ['END'],
    });
    const capped = targetOf('gemini-native', { config: { max_output: 20 }, systemPrompt: 'Agent.' });
    expect(capped.translate('gemini', request).body).toEqual({
      ...request,
      system_instruction: { parts: [{ text: 'Agent.' }, { text: 'Be brief.' }] },
      generation_config: { max_output_tokens: 20, stop_sequences: ['END'] },
    });
  });

  it("has Google's own schemas turned into JSON Schema, whatever their parameters are called", () => {
    const properties = {
      type: { type: 'STRING', format: 'enum', enum: ['OBJECT'], nullable: true },
      nullable: { type: 'ARRAY', items: { type: 'INTEGER', enum: ['1', '2'] }, minItems: '1' },
      min_items: { any_of: [{ type: 'NUMBER' }], default: { type: 'KEPT' } },
    };
    const parameters = { type: 'OBJECT', properties, propertyOrdering: ['type'] };
    const expected = {
      type: 'object',
      properties: {
        type: { type: ['string', 'null'], enum: ['OBJECT', null] },
        nullable: { type: 'array', items: { type: 'integer', enum: [1, 2] }, minItems: 1 },
        min_items: { anyOf: [{ type: 'number' }], default: { type: 'KEPT' } },
      },
    };
    const generationConfig = { responseMimeType: 'application/json', responseJsonSchema: parameters };
    const sent = accepted(
      openAi,
      'gemini',
      asking({ ...declaring({ name: 'f', parameters }), generationConfig }),
    );
    expect(toolsOf(sent)[0].schema).toEqual(expected);
    expect(sent.response_format.json_schema.schema).toEqual(expected);
  });

  it('has an answer that it kept in streamed pieces joined with nothing between them', () => {
    const pieces = [
      model({ text: 'Hel' }),
      model({ text: 'lo' }, { text: ' ' }),
      model({ text: 'you', thoughtSignature: 'c2ln' }),
    ];
    const sent = accepted(openAi, 'gemini', { contents: [geminiTurn('Hi'), ...pieces, geminiTurn('And?')] });
    expect(sent.messages[1]).toEqual({ role: 'assistant', content: 'Hello you' });
  });

  it('has results without ids paired by name and order, with images between them', () => {
    const picture = { inlineData: { mimeType: 'image/png', data: 'AAAA' } };
    const results = [
      result('g', { rows: [1] }),
      picture,
      result('f', { output: 'one' }),
      result('f', { error: 'two' }),
    ];
    const contents = [
      geminiTurn('Hi'),
      model(call('f', { n: 1 }), call('f', { n: 2 }), call('g')),
      { parts: results },
    ];
    const [, said, heard] = accepted(targetOf('anthropic'), 'gemini', { contents }).messages;
    const answerTo = ({ id }) => heard.content.find((block) => block.tool_use_id === id);
    expect(
      said.content.map(answerTo).map((block) => toolResultsOf({ messages: [{ content: [block] }] })[0]),
    ).toEqual(['one', 'two', '{"rows":[1]}']);
    expect(answerTo(said.content[1]).is_error).toBe(true);
    expect(heard.content.at(-1).type).toBe('image');
  });

  it.each([
    [{ thinkingLevel: 'LOW' }, 'low'],
    [{ thinkingBudget: 20_000 }, 'high'],
    [{ thinkingBudget: 0 }, 'none'],
    [{ thinkingBudget: -1 }, undefined],
    [{ includeThoughts: true, thinkingLevel: 'THINKING_LEVEL_UNSPECIFIED' }, undefined],
  ])('asks with %j for the effort %s', (thinkingConfig, effort) => {
    const target = targetOf('openai-chat', { model: 'gpt-5.4' });
    expect(
      accepted(target, 'gemini', asking({ generationConfig: { thinkingConfig } })).reasoning_effort,
    ).toBe(effort);
  });

  it.each([
    ['codeExecution', asking({ tools: [{ codeExecution: {} }] })],
    ['cachedContent', asking({ cachedContent: 'cachedContents/x' })],
    ['several candidates', asking({ generationConfig: { candidateCount: 2 } })],
    ['not text', asking({ generationConfig: { responseModalities: ['TEXT', 'IMAGE'] } })],
    ['audio/wav', withParts({ inlineData: { mimeType: 'audio/wav', data: 'AAAA' } })],
    ['Google stores', withParts({ fileData: { mimeType: 'image/png', fileUri: 'gs://bucket/a.png' } })],
  ])('is not put to another protocol as a different question: %s', (name, request) => {
    expect(() => openAi.translate('gemini', request)).toThrow(InexpressibleError);
    expect(() => openAi.translate('gemini', request)).toThrow(name);
  });

  it.each([{}, { contents: [] }, { contents: 'Hi' }, { contents: [{ text: 'Hi' }] }])(
    'is refused as %j',
    (request) => {
      expect(() => google.translate('gemini', request)).toThrow(ClientError);
    },
  );
});

describe('a Gemini target', () => {
  const loop = (...results) =>
    messages({
      messages: [
        user,
        { role: 'assistant', content: [toolUse('a', 'first'), toolUse('b', 'second')] },
        { role: 'user', content: results },
      ],
    });

  it("gets results under their tools' names, in the calls' order, and apart from the user's words", () => {
    const { contents } = accepted(
      google,
      'anthropic',
      loop(toolResult('b', 'B'), toolResult('a', 'A'), text('Go on.')),
    );
    expect(contents.slice(2).map(({ parts }) => parts)).toEqual([
      [
        { functionResponse: { id: 'a', name: 'first', response: { output: 'A' } } },
        { functionResponse: { id: 'b', name: 'second', response: { output: 'B' } } },
      ],
      [{ text: 'Go on.' }],
    ]);
  });

  it('gets an image inside its result, or after it if the model is too old for that', () => {
    const request = loop(toolResult('a', [image]), toolResult('b'));
    const picture = { inlineData: { mimeType: 'image/png', data: 'AAAA' } };
    expect(accepted(google, 'anthropic', request).contents[2].parts[0].functionResponse.parts).toEqual([
      picture,
    ]);
    expect(accepted(olderGoogle, 'anthropic', request).contents[3].parts).toEqual([picture]);
  });

  it('is asked in words for JSON, if it refuses that mode beside tools', () => {
    const request = chat({ tools: [chatTool()], response_format: { type: 'json_object' } });
    expect(accepted(google, 'openai-chat', request).generationConfig.responseMimeType).toBe(
      'application/json',
    );
    const { body, dropped } = olderGoogle.translate('openai-chat', request);
    expect(body.systemInstruction.parts[0].text).toContain('JSON');
    expect(dropped).toEqual(['enforcement of the output format']);
  });

  it('gets a history that begins with a call', () => {
    const { contents } = accepted(google, 'openai-chat', chat({ messages: [chatCall('a')] }));
    expect(contents.map(({ role }) => role)).toEqual(['user', 'model', 'user']);
  });

  it.each(['openai-chat', 'gemini'])(
    'calls a tool of a %s client whose name starts with a digit',
    async (client) => {
      const provider = await startStrict('gemini-native');
      provider.script(({ body }) => ({ calls: [{ name: toolsOf(body)[0].name }] }));
      const dialogue = talk(client, await startStrictProxy({ provider }), { tools: [{ name: '1password' }] });
      expect((await dialogue.ask()).tool_calls).toMatchObject([{ name: '1password' }]);
      await dialogue.answerCalls('A').ask();
      expect(provider.rejections).toEqual([]);
    },
  );

  it.each(['anthropic', 'gemini'])(
    'that gives calls no ids gets its signature back from %s',
    async (client) => {
      const provider = (await startStrict('gemini-native', { model: 'gemini-2.5-pro' })).script(
        readsFile('a'),
      );
      const dialogue = talk(client, await startStrictProxy({ provider }), { stream: true });
      await dialogue.ask();
      await dialogue.answerCalls('A').ask();
      expect(provider.rejections).toEqual([]);
      expect(provider.requests[1].text).toContain(provider.issued[0]);
    },
  );
});
