import * as z from 'zod';

export const PRIORITIES = ['low', 'medium', 'high'] as const;
export const TAG_PREFIX = 'tag:';

export const conditionSchema = z.object({
  complexity: z
    .enum(['simple', 'moderate', 'complex'])
    .optional()
    .describe('complex: over 10,000 tokens, or with tool calls. simple: under 1,000 tokens.'),
  priority: z.enum(PRIORITIES).optional().describe('The x-turnout-priority header, medium when absent.'),
  has_tool_calls: z.boolean().optional().describe('Whether the history holds a tool call.'),
  has_tools: z.boolean().optional().describe('Whether the request offers tools.'),
  has_images: z.boolean().optional().describe('Whether the request holds an image.'),
  min_tokens: z.int().min(0).optional().describe('At least this many estimated tokens.'),
  max_tokens: z.int().min(0).optional().describe('At most this many estimated tokens.'),
  min_messages: z.int().min(0).optional().describe('At least this many messages.'),
  metadata: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe("Values that the request's metadata must have."),
});

export const ruleSchema = z.object({
  name: z.string().min(1).optional().describe('Shown as the reason when the rule decides.'),
  priority: z.number().default(0).describe('Higher goes first. Equal ones go as listed.'),
  when: conditionSchema.default({}).describe('All of these must hold. Empty matches every request.'),
  use: z.string().min(1).describe('One of the agent\'s targets, or "tag:NAME" for all that have the tag.'),
});

export type RuleConfig = z.output<typeof ruleSchema>;
export type Condition = RuleConfig['when'];
