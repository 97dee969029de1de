// One web search, as each provider that has one reports it.
import { chatStream, responsesStream } from './answer-bodies.ts';
import type { Replayed } from './replay.ts';
import { dataFrame, eventFrame } from './strict/answers/frames.ts';

export const QUERY = 'heron habitat';
export const PAGE = { url: 'https://birds.example/heron', title: 'The heron' };
export const FINDING = 'Herons live in marshes.';

const citation = { type: 'url_citation', ...PAGE, start_index: 0, end_index: 6 };

function messagesEvents() {
  const blocks = [
    [
      { type: 'server_tool_use', id: 'srvtoolu_1', name: 'web_search', input: {} },
      '{"query":',
      `"${QUERY}"}`,
    ],
    [
      {
        type: 'web_search_tool_result',
        tool_use_id: 'srvtoolu_1',
        content: [{ type: 'web_search_result', ...PAGE }],
      },
    ],
    [{ type: 'text', text: FINDING }],
  ];
  return [
    { type: 'message_start', message: { role: 'assistant', content: [], usage: { input_tokens: 11 } } },
    ...blocks.flatMap(([content_block, ...pieces], index) => [
      { type: 'content_block_start', index, content_block },
      ...pieces.map((piece) => ({
        type: 'content_block_delta',
        index,
        delta: { type: 'input_json_delta', partial_json: piece },
      })),
      { type: 'content_block_stop', index },
    ]),
    { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage: { output_tokens: 7 } },
    { type: 'message_stop' },
  ];
}

const responsesItems = [
  {
    type: 'web_search_call',
    id: 'ws_1',
    status: 'completed',
    action: { type: 'search', query: QUERY, sources: [{ url: PAGE.url }, { url: 'javascript:alert(1)' }] },
  },
  { type: 'message', content: [{ type: 'output_text', text: FINDING, annotations: [citation] }] },
];

const candidate = {
  content: { role: 'model', parts: [{ text: FINDING }] },
  finishReason: 'STOP',
  groundingMetadata: {
    webSearchQueries: [QUERY],
    groundingChunks: [{ web: { uri: PAGE.url, title: PAGE.title } }],
  },
};

/** By the name of the provider's preset. */
export const SEARCHES = {
  anthropic: { protocol: 'anthropic', body: messagesEvents().map(eventFrame).join('') },
  openai: responsesStream(responsesItems.map((item) => ({ type: 'response.output_item.done', item }))),
  gemini: { protocol: 'gemini', body: dataFrame({ candidates: [candidate] }) },
  openrouter: chatStream([FINDING, { annotations: [{ type: 'url_citation', url_citation: citation }] }]),
} satisfies Record<string, Replayed>;
