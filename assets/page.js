/* What every page does with the mouse and the keyboard. The District map has shortcuts of its own. */
(() => {
  if (window.domesPage) return;
  window.domesPage = true;
  const STEPS = ".st-key-undo, .st-key-redo", SENDING_MS = 200;

  // The second half of a double click would meet the page as the first has left it: the next district, or the next row.
  const once = (event) => {
    const button = event.target.closest?.(".stButton, .stDownloadButton, .stFormSubmitButton");
    const repeats = button ? !button.closest(STEPS) : event.target.matches?.(".stDialog, .stDialog > div");
    if (event.detail > 1 && repeats) event.stopImmediatePropagation(), event.preventDefault();
  };
  for (const name of ["mousedown", "mouseup", "click"]) window.addEventListener(name, once, true);

  // Ctrl+Z takes back what is being typed, and once that is entered, the last edit.
  let typing = false, leftAt = -Infinity;
  window.addEventListener("input", (event) => (typing = event.target.matches("textarea, input[type=text]")), true);
  window.addEventListener("focusout", () => {
    if (typing) leftAt = performance.now();
    typing = false;
  }, true);
  window.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (key === "enter" && event.target.matches("input")) typing = false;
    if (typing || !(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    const step = document.querySelector(key === "y" || event.shiftKey ? ".st-key-redo" : ".st-key-undo");
    if (!step || document.querySelector(".stDialog")) return;
    event.preventDefault();
    step.querySelector("button").click();
  }, true);

  // A field that is left sends its value a moment later. After a tap on another page, that would lead back to this one.
  window.addEventListener("click", (event) => {
    const link = event.target.closest?.("header a[href]");
    if (!link || performance.now() - leftAt > SENDING_MS) return;
    event.stopImmediatePropagation();
    event.preventDefault();
    leftAt = -Infinity;
    setTimeout(() => link.click(), SENDING_MS);
  }, true);
})();
