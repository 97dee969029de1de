// What providers are known to say. A match gets a request to the right outcome sooner, and blames the right party.
// An error that matches nothing is still repaired or moves on.
import type { FailureKind } from './failure';

export const UNSUPPORTED =
  /unsupported|not (currently |yet )?(supported|enabled)|does(n't| not) (appear to )?support|unknown[ _](name|field|param|arg)|unrecognized|not permitted|extra_forbidden|not allowed|unexpected (keyword|field|param|prop)|deprecated|cannot both be|is allowed for this model|不支持/i;

export const IMAGE_WORD =
  /image|\bvision|\bvisual|multi.?modal|mmproj|图片|图像|多模态|画像|이미지|изображени|\bbild/i;
export const FILE_WORD =
  /\bpdfs?\b|document(?!ation|ed)|(\b|_)files?(\b|_)|audio|\bmedia|\bmime|文件|(?<!参[考阅见]|查[看阅]|api ?|接口|官方)文档/i;

export const CONTENT_POLICY =
  /\b(?!(?:data|privacy|retention|network|ip|access|org[a-z]*|region|geo|model|routing|billing)_)[a-z]+_policy(_violation)?\b|content[ _-]?(management |safety |usage )?(polic|filter|moderation|exists risk)|usage (polic|guidelines)|safety_check_type|censorship_blocked|new_sensitive|(violated|blocked by( a| the)?) guardrail|ResponsibleAI|data_?inspection_?failed|(inappropriate|unsafe|sensitive|prohibited|harmful)[ _](content|words|information)|safety (system|reasons|filter|polic|guidelines)|requires moderation|(was|been|is) flagged|敏感|不安全|内容(审核|安全|违规)/i;

/** A model's malformed call or a request's size in bytes. No other form of the request would do better. */
export const BEYOND_REPAIR = /tool_use_failed|request_too_large|request too large|error parsing tool call/i;

/** A server that renders the prompt itself fails on one that its template or grammar can't take. */
export const FROM_TEMPLATE =
  /template|jinja|raise_exception|roles must|must alternate|system message|grammar|json.?schema|too large to process/i;

/** The first match wins. */
export const SIGNS: [FailureKind, RegExp][] = [
  ['rate_limit', /in_flight_budget_exhausted|#(token|rate)-limit/],
  [
    'quota',
    /insufficient[_ ](quota|balance|credits?|funds)|credit[_ ]balance|(spend|usage|overage)[_ ]limit|quota_?exceeded|billing_(error|hard_limit)|credits? (are|is) depleted|(used all|out of|any|more) (available )?credits|spending limit|per[ _-]?day|daily (limit|quota)|metric: \S+ limit: 0\b|arrear|overdue|recharge|top.?up|balance (is )?(insufficient|too low|not enough)|余额|餘額|额度(不足|已?用[尽完])|欠费|充值|残高|잔액|saldo insuficiente|solde insuffisant|guthaben|недостаточно средств/i,
  ],
  [
    'overflow',
    /context[_ ](length|size|window)[_ ](has been |was |is )?exceed|exceed_context_size|too_many_prompt_tokens|maximum (context|prompt) length|(prompt|input|conversation|context) (is )?too (long|large for)|(exceeds?|exceeded|(longer|greater|larger) than) [\w' ]{0,30}(context|input length|prompt length|model token limit)|input token count.{0,40}exceeds|range of input length|reduce the length|too large for model|token count of \d+ exceeds the limit|`inputs` tokens|上下文.{0,12}(超|过长)|超[出过].{0,12}上下文|(输入|prompt).{0,8}(超长|过长)/i,
  ],
  ['refusal', BEYOND_REPAIR],
  [
    'auth',
    /invalid[_ -](x-)?api[_ -]key|incorrect api key|api[_ ]key[_ ](not valid|invalid|expired)|authentication_error|(organi[sz]ation|account|workspace|project|api.key)[_ ]((has been|is|was) )?(on.hold|disabled|suspended|deactivated|banned|terminated|closed|flagged|revoked)|access (was|has been) terminated|账[号户].{0,8}(禁用|冻结|封禁|停用)/i,
  ],
  [
    'not_found',
    /model_(not_(found|supported|available)|decommissioned|retired|deprecated)|DeploymentNotFound|invalid[_ ]model\b|unknown model|no such model|not a valid model|supported (api )?model names|\bmodel( [`'"]?\S+)? (does not exist|not exist|(is |was )?not found|(has been|is|was) (retired|decommissioned|discontinued|shut down)|is no longer (available|supported))|模型.{0,30}(不存在|已?下线)/i,
  ],
  [
    'outage',
    /overloaded|high demand|capacity_exceeded|(filter(ing)?|moderation) (service|system|api) .{0,20}(unavailable|timed out|\bdown)/i,
  ],
  ['rate_limit', /rate[_ -]?limit|RESOURCE_EXHAUSTED|ThrottlingException|too many requests|slow_down/i],
];
