const NOT_FOR_CHAT =
  /embed|rerank|moderation|whisper|transcribe|realtime|dall-e|imagen|minilm|\b(tts|image|sora|veo|ocr|audio|bge)\b/i;

/** By its id alone, since few lists say what a model is for. */
export function isForChat(model: string): boolean {
  return !NOT_FOR_CHAT.test(model);
}
