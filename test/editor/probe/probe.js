// Stands for other extensions: it offers a model of its own, and uses Turnout's models and API when a test
// posts to it.
const { createServer } = require('node:http');
const { json } = require('node:stream/consumers');
const vscode = require('vscode');

const { User, Assistant } = vscode.LanguageModelChatMessage;
const PIXEL =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';
const READ_TOOL = { name: 'read', description: 'Reads a file', inputSchema: { type: 'object' } };

const echo = {
  provideLanguageModelChatInformation: () => [
    {
      id: 'echo',
      name: 'Echo',
      family: 'echo',
      version: '1',
      maxInputTokens: 9000,
      maxOutputTokens: 1000,
      capabilities: { toolCalling: true },
    },
  ],
  async provideLanguageModelChatResponse(_model, messages, { tools }, progress) {
    const [part] = messages.at(-1).content;
    if (part.value === 'Fail') throw new Error('The editor model is broken.');
    if (part.value && tools?.length) {
      progress.report(new vscode.LanguageModelToolCallPart('call_1', tools[0].name, { path: part.value }));
    } else {
      progress.report(new vscode.LanguageModelTextPart(`Echo: ${part.value ?? part.content[0].value}`));
    }
  },
  provideTokenCount: async () => 1,
};

async function send(id, messages, options, cancelsAtFirstPart) {
  const [model] = await vscode.lm.selectChatModels({ vendor: 'turnout', id });
  const cancellation = new vscode.CancellationTokenSource();
  const parts = [];
  for await (const part of (await model.sendRequest(messages, options, cancellation.token)).stream) {
    parts.push(part);
    if (cancelsAtFirstPart) {
      cancellation.cancel();
      break;
    }
  }
  return parts;
}

const textOf = (parts) => parts.map((part) => part.value).join('');

const actions = {
  async models() {
    const models = await vscode.lm.selectChatModels({ vendor: 'turnout' });
    return models.map(({ id, maxInputTokens }) => ({ id, maxInputTokens }));
  },
  ask: async (id) => textOf(await send(id, [User('Hi')], {})),
  cancel: async (id) => textOf(await send(id, [User('Hi')], {}, true)),
  async showImage(id) {
    const image = new vscode.LanguageModelDataPart(Buffer.from(PIXEL, 'base64'), 'image/png');
    return textOf(await send(id, [User([new vscode.LanguageModelTextPart('See'), image])], {}));
  },
  async useTool(id) {
    const options = { tools: [READ_TOOL] };
    const [call] = await send(id, [User('Read it')], options);
    const result = new vscode.LanguageModelToolResultPart(call.callId, [
      new vscode.LanguageModelTextPart('42'),
    ]);
    const answer = await send(id, [User('Read it'), Assistant([call]), User([result])], options);
    return { name: call.name, input: call.input, answer: textOf(answer) };
  },
  async switchAgent(name) {
    const turnout = await vscode.extensions.getExtension('turnout.turnout-llm').activate();
    await turnout.switchAgent(name);
    return { origin: await turnout.ready, active: await turnout.activeAgent() };
  },
};

exports.activate = (context) => {
  const server = createServer(async (request, response) => {
    const { action, argument } = await json(request);
    const outcome = await actions[action](argument).then(
      (value) => ({ value }),
      (error) => ({ error: error.stack ?? String(error) }),
    );
    response.end(JSON.stringify(outcome));
  }).listen(Number(process.env.PROBE_PORT), '127.0.0.1');
  context.subscriptions.push(vscode.lm.registerLanguageModelChatProvider('probe', echo), {
    dispose: () => server.close(),
  });
};
