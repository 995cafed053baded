// What both pages share. Text is only ever added as text nodes.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

let english = false;

export const t = (ja, en) => (english ? en : ja);

// languageHeader asks the server to word its errors as the page does.
export const languageHeader = () => ({ "Accept-Language": t("ja", "en") });

// setLanguage swaps the text of every element that has data-en.
export function setLanguage(code) {
  english = code !== "ja";
  document.documentElement.lang = t("ja", "en");
  for (const worded of document.querySelectorAll("[data-en]")) {
    worded.dataset.ja ??= worded.textContent;
    worded.textContent = t(worded.dataset.ja, worded.dataset.en);
  }
}

export function showProblem(text) {
  $("problem").textContent = text;
  $("problem").hidden = !text;
}

// post reports whether the gateway took the request, and shows why not.
export async function post(name, body) {
  try {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(`${location.pathname}/${name}`, { method: "POST", headers: languageHeader(), body: content });
    showProblem(response.ok ? "" : t("できませんでした：", "That was not done: ") + (await response.text()));
    return response.ok;
  } catch {
    showProblem(t("ゲートウェイに つながりません。もう一度 押してください。", "The gateway cannot be reached. Press it again."));
    return false;
  }
}
