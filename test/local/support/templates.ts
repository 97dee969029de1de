// The tiny model's chat templates, after Qwen's: in Jinja for llama.cpp, and in Go's language for Ollama.

export const JINJA = String.raw`
{%- if tools %}{{ '<|im_start|>system\nYou may call these:\n<tools>\n' }}
  {%- for tool in tools %}{{ tool | tojson }}{{ '\n' }}{% endfor %}{{ '</tools><|im_end|>\n' }}
{%- endif %}
{%- for m in messages %}
  {%- if m.role == 'tool' %}{{ '<|im_start|>user\n<tool_response>\n' + m.content + '\n</tool_response>' }}
  {%- else %}{{ '<|im_start|>' + m.role + '\n' }}
    {%- if m.reasoning_content %}{{ '<think>\n' + m.reasoning_content + '\n</think>\n\n' }}{% endif %}
    {{- m.content or '' }}
    {%- for c in m.tool_calls or [] %}{{ '<tool_call>\n{"name": "' + c.function.name + '", "arguments": ' }}
      {{- c.function.arguments if c.function.arguments is string else c.function.arguments | tojson }}{{ '}\n</tool_call>' }}
    {%- endfor %}
  {%- endif %}{{ '<|im_end|>\n' }}
{%- endfor %}
{%- if add_generation_prompt %}{{ '<|im_start|>assistant\n' }}
  {%- if enable_thinking is defined and not enable_thinking %}{{ '<think>\n\n</think>\n\n' }}{% endif %}
{%- endif %}`.trim();

/** Qwen 3.5's template has this rule. */
export const ONE_SYSTEM =
  "{%- for m in messages[1:] %}{% if m.role == 'system' %}{{ raise_exception('System message must be at the beginning.') }}{% endif %}{% endfor %}";

// Ollama reads a model's capabilities from the fields that its template names.
const TOOLS =
  '{{ if .Tools }}<|im_start|>system\nYou may call these:\n<tools>\n{{ range .Tools }}{{ json . }}\n{{ end }}</tools><|im_end|>\n{{ end }}';
export const CHAT = `${TOOLS}{{ range .Messages }}<|im_start|>{{ if eq .Role "tool" }}user\n<tool_response>\n{{ .Content }}\n</tool_response>{{ else }}{{ .Role }}
{{ if .Thinking }}<think>{{ .Thinking }}</think>\n\n{{ end }}{{ .Content }}{{ if .ToolCalls }}<tool_call>
{{ range .ToolCalls }}{"name": "{{ .Function.Name }}", "arguments": {{ .Function.Arguments }}}\n{{ end }}</tool_call>{{ end }}{{ end }}<|im_end|>
{{ end }}<|im_start|>assistant\n{{ if and .IsThinkSet (not .Think) }}<think>\n\n</think>\n\n{{ end }}`;
export const PLAIN =
  '{{ range .Messages }}<|im_start|>{{ .Role }}\n{{ .Content }}<|im_end|>\n{{ end }}<|im_start|>assistant\n';
export const FIM = `{{ if .Suffix }}<|fim_prefix|>{{ .Prompt }}<|fim_suffix|>{{ .Suffix }}<|fim_middle|>{{ else }}${PLAIN}{{ end }}`;
