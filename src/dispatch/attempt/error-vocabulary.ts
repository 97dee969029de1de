/** The words that errors are made of. A long prompt has them all, and showing them reveals nothing of it. */
export const ERROR_VOCABULARY = new Set(
  `a after all allowed an and any are argument array as at bad be because been before beta between block both but by
  call can cannot content context could does each empty enabled error exceeded exceeds expected extra failed field
  file first for format found from function got has have header history id if image in input inputs instead invalid
  is it item its json key large last least length less limit list long many max maximum may message messages minimum
  missing model more most must name no not number object of on one only or output parameter pattern permitted please
  prompt property provided range reasoning request requested required response result role schema should size string
  support supported system text than that the thinking this to token tokens too tool tools try type unexpected unknown
  unsupported use user valid value values was were when which with without you your`.split(/\s+/),
);
