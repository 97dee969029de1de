// Chat providers have not agreed on how a model is told whether and how much to think.
import type { JsonObject } from '../../base/json/value';
import type { Thinking } from '../conversation';
import { effortFor, effortsOf } from '../efforts';
import type { Destination } from '../protocol';
import { commonEffortOf } from '../thinking';

/** Beside a switch, a word goes only to a model that is known to take one. */
function wordBesideSwitch(thinking: Thinking, destination: Destination): string | undefined {
  const word = effortsOf(destination) && effortFor(thinking, destination);
  return word === 'none' ? undefined : word;
}

/** A model that always thinks refuses the switch. When it is asked to stop, it gets its least effort. */
export function writeThinking(thinking: Thinking | undefined, destination: Destination): JsonObject {
  if (!thinking) return {};
  const isOn = thinking.level !== 'off';
  const hasSwitch = !destination.accepts.alwaysThinks;
  switch (destination.quirks.thinkingField ?? 'reasoning_effort') {
    case 'reasoning_effort':
      return { reasoning_effort: effortFor(thinking, destination) };
    case 'reasoning': {
      const effort = commonEffortOf(thinking);
      const amount = thinking.budgetTokens ? { max_tokens: thinking.budgetTokens } : { effort };
      if (isOn) return { reasoning_effort: undefined, reasoning: { enabled: true, ...amount } };
      const least = hasSwitch ? undefined : wordBesideSwitch(thinking, destination);
      return { reasoning_effort: undefined, reasoning: least ? { effort: least } : { enabled: false } };
    }
    case 'thinking':
      return {
        reasoning_effort: wordBesideSwitch(thinking, destination),
        thinking: hasSwitch ? { type: isOn ? 'enabled' : 'disabled' } : undefined,
      };
    case 'enable_thinking':
      return {
        reasoning_effort: undefined,
        enable_thinking: hasSwitch ? isOn : undefined,
        thinking_budget: thinking.budgetTokens,
      };
    case 'chat_template_kwargs':
      return {
        reasoning_effort: undefined,
        chat_template_kwargs: { enable_thinking: isOn, reasoning_effort: commonEffortOf(thinking) },
      };
    case 'none':
      return { reasoning_effort: undefined };
  }
}

/** For the request log: what `written` does not tell the model. */
export function lostThinking(
  thinking: Thinking | undefined,
  written: JsonObject,
  { accepts }: Destination,
): string[] {
  if (thinking?.level === 'off') return accepts.alwaysThinks ? ['thinking off'] : [];
  const amount =
    written.reasoning_effort ?? written.reasoning ?? written.thinking_budget ?? written.chat_template_kwargs;
  return thinking && commonEffortOf(thinking) && !amount ? ['reasoning effort'] : [];
}
