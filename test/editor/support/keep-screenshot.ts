/** For `afterEach`: leaves a picture of the window in test-results/ when the test has failed. */
export async function keepScreenshotOfFailure({ result, name }, page) {
  if (result?.state !== 'fail' || !page || page.isClosed()) return;
  await page.screenshot({ path: `test-results/${name.replace(/\W+/g, '-')}.png` });
}
