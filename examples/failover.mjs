// Run it with `node examples/failover.mjs`, after `npm run build`. It needs no key: both providers are
// simulated, and the first fails two requests in three. For real ones, write `anthropic: {}` and so on.
import { createRouter } from 'turnout-llm';

const router = await createRouter({
  providers: { flaky: { preset: 'demo' }, steady: { preset: 'demo' } },
  agents: { chat: { models: ['flaky/demo-flaky', 'steady/demo-steady'], max_retries: 0 } },
});
const chat = router.agent('chat');

const first = await chat.invoke([{ role: 'user', content: 'Hello' }]);
console.log(`${first.target} answered: ${first.text}`);

for await (const event of chat.stream('Hello again')) {
  if (event.type === 'text') process.stdout.write(event.text);
  if (event.type === 'finish') console.log(`\n${event.result.target} took over.`);
}

await router.close();
