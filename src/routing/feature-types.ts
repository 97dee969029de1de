// The library's declarations and the webview include this file, so it imports nothing.

/** What routing knows about a request, the same whichever protocol it came in. */
export interface Features {
  message_count: number;
  total_tokens: number;
  has_tool_calls: boolean;
  has_tools: boolean;
  has_images: boolean;
  complexity: 'simple' | 'moderate' | 'complex';
  priority: 'low' | 'medium' | 'high';
  metadata: Record<string, unknown>;
}
