import * as z from 'zod';

/** It becomes part of a host's name. */
export const PLACE_NAME = /^[a-z][a-z\d-]*$/;
/** Older projects have a domain in front, as in `example.com:name`. */
export const PROJECT_ID = /^[a-z\d][a-z\d.:-]*$/;

export const signInSchema = z.object({
  type: z.enum(['aws', 'google', 'azure']).describe('Whose credentials on this machine to use.'),
  region: z
    .string()
    .regex(PLACE_NAME, 'Write it like "us-east-1".')
    .optional()
    .describe('AWS. Default: the one in base_url, else AWS_REGION.'),
  profile: z.string().min(1).optional().describe("AWS. Default: AWS's own choice of credentials."),
  project: z
    .string()
    .regex(PROJECT_ID, 'Use the project\'s id, like "my-project-123", and not its name.')
    .optional()
    .describe('Google. Default: the one in base_url, else GOOGLE_CLOUD_PROJECT.'),
  location: z
    .string()
    .regex(PLACE_NAME, 'Write it like "global" or "us-east5".')
    .optional()
    .describe('Google. Default: the one in base_url, else GOOGLE_CLOUD_LOCATION, else "global".'),
});

export type CloudSignIn = z.output<typeof signInSchema>;
