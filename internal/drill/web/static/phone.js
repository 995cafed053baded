import { $, element, post, setLanguage, showProblem, t } from "./dom.js";

const form = $("start").elements;
const draft = $("compose").elements.text;
const longestSide = 2000;

let view = null;
let events = null;
let away = false;
let dismissed = null; // the call that is over and no longer shown
let shown = { call: "", lines: 0 };
let following = null; // the watch on the phone's own position

const act = (action) => post("act", action);

const placeName = (id) => ({
  home: t("自宅", "Home"),
  inside: t("管内", "In our area"),
  just_inside_border: t("境界の手前", "Just inside the border"),
  just_over_border: t("境界の向こう", "Just over the border"),
})[id];

const ruby = (spans) => (spans ?? []).map((span) => (span.reading ? element("ruby", {}, span.base, element("rt", {}, span.reading)) : span.base));

function bubble(line) {
  const made = element("li", { className: line.center ? "" : "mine" }, element("div", { className: "muted" }, `${line.center} ${line.clock}`));
  made.append(line.photo ? element("img", { src: line.photo, alt: t("写真", "Photo") }) : element("p", {}, ...ruby(line.text)));
  const options = element("div", { className: "row" });
  for (const option of line.options ?? []) {
    options.append(element("button", { onclick: () => tap(options, option.map((span) => span.base).join("")) }, ...ruby(option)));
  }
  made.append(options);
  return made;
}

// tap disables the options meanwhile, so that a double tap is one answer.
async function tap(options, text) {
  const disable = (disabled) => options.querySelectorAll("button").forEach((button) => (button.disabled = disabled));
  disable(true);
  await act({ do: "say", text });
  setTimeout(() => disable(view.phase !== "talking"), 1000);
}

const showNewest = () => ($("chat").scrollTop = $("chat").scrollHeight);

function showChat() {
  const chat = view.chat ?? [];
  if (shown.call !== view.call) {
    $("chat").replaceChildren();
    shown = { call: view.call, lines: 0 };
  }
  if (shown.lines < chat.length) {
    $("chat").append(...chat.slice(shown.lines).map(bubble));
    shown.lines = chat.length;
    showNewest();
  }
}

function showPlaces() {
  const places = view.places ?? [];
  form.place.replaceChildren(
    ...places.map((place) => new Option(`${placeName(place.id)}：${place.town}`, place.id)),
    new Option(t("この端末の現在地", "This phone's own position"), ""),
    new Option(t("位置情報なし", "No location"), "nowhere"),
  );
  form.place.value = localStorage[view.name] ?? "home"; // where the caller last was
  form.place.selectedIndex = Math.max(0, form.place.selectedIndex);
  $("moves").replaceChildren(...places.map((place) => element("button", { id: `to-${place.id}`, onclick: () => move(place.id) }, t(`${placeName(place.id)}へ`, placeName(place.id)))));
}

async function move(place) {
  stopFollowing();
  localStorage[view.name] = form.place.value = place;
  $("trainer").open = !(await act({ do: "move", place }));
}

function outcome() {
  if (view.phase === "ended") return t("通報は 終わりました。", "The call has ended.");
  if (!view.refusal) return t("通報を やめました。", "You cancelled the call.");
  return t(`通報できませんでした（${view.refusal}）。FAX など、ほかの方法で 通報してください。`, `The call did not go through (${view.refusal}). Use another way, such as fax.`);
}

function render() {
  const live = view.phase === "ringing" || view.phase === "talking";
  let screen = "talk";
  if (away) screen = "away";
  else if (view.phase === "idle" || (!live && view.call === dismissed)) screen = "start";
  else if (view.phase === "ringing" && !view.chat) screen = "ringing";
  for (const id of ["start", "ringing", "away", "talk"]) $(id).hidden = id !== screen;

  const centers = view.practice ? t("練習", "Practice") : (view.centers ?? []).join("・");
  $("title").textContent = live ? centers : `NET119 ${view.name}`;
  $("called-back").textContent = t(`${view.callBackTo}から 呼び返しです。`, `${view.callBackTo} asks you to call back.`);
  $("called-back").hidden = !view.callBackTo;
  $("kinds").hidden = Boolean(view.callBackTo);
  $("compose").hidden = $("trainer").hidden = !live;
  $("after").hidden = live;
  $("outcome").textContent = outcome();
  showChat();
  if (!live) {
    $("chat").querySelectorAll("button").forEach((button) => (button.disabled = true));
    if (screen === "talk") stopFollowing();
  }
}

// The gateway counts the user as online for as long as this stream is open.
function connect() {
  events?.close();
  events = null;
  if (away || document.hidden) return;
  events = new EventSource(`${location.pathname}/events`);
  events.onopen = () => showProblem("");
  events.onerror = () => showProblem(events.readyState === EventSource.CLOSED
    ? t("この URL は 使えなくなりました。", "This URL can no longer be used.")
    : t("つなぎ直しています…", "Reconnecting…"));
  events.onmessage = ({ data }) => {
    const first = !view;
    const wasLive = view?.phase === "ringing" || view?.phase === "talking";
    view = JSON.parse(data);
    if (wasLive && view.phase === "idle") showProblem(t("ゲートウェイが 再起動したため、通報は 切れました。", "The gateway was restarted, and the call is lost."));
    if (first) {
      dismissed = view.callBackTo && view.phase !== "talking" ? view.call : null;
      showPlaces();
    }
    render();
  };
}

function setAway(leaving) {
  away = leaving;
  $("trainer").open = false;
  connect();
  render();
}

const fixOf = ({ coords }) => ({ latitude: coords.latitude, longitude: coords.longitude, accuracy: coords.accuracy });

function stopFollowing() {
  if (following !== null) navigator.geolocation.clearWatch(following);
  following = null;
}

// ownPlace gives no location if the phone has none to give.
const ownPlace = () => new Promise((resolve) => navigator.geolocation.getCurrentPosition(
  (position) => resolve({ fix: fixOf(position) }), () => resolve({ place: "nowhere" }), { enableHighAccuracy: true, timeout: 8000 }));

// asJPEG also drops the photo's own position and other metadata.
async function asJPEG(file) {
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, longestSide / Math.max(picture.width, picture.height));
  const canvas = element("canvas", { width: Math.ceil(picture.width * scale), height: Math.ceil(picture.height * scale) });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
}

// submitting keeps a form's button from being pressed again while its request is under way.
const submitting = (button, submit) => async (event) => {
  event.preventDefault();
  button.disabled = true;
  await submit();
  button.disabled = false;
};

$("start").onsubmit = submitting($("dial"), async () => {
  const thirdParty = form.kind.value === "third-party";
  const where = form.place.value ? { place: form.place.value } : await ownPlace();
  const kind = thirdParty ? "ambulance" : form.kind.value;
  if ((await act({ do: "dial", kind, thirdParty, text: form.memo.value, language: form.language.value, mode: form.mode.value, ...where })) && where.fix) {
    following = navigator.geolocation.watchPosition((position) => act({ do: "move", fix: fixOf(position) }), null, { enableHighAccuracy: true });
  }
});
$("compose").onsubmit = submitting($("send"), async () => {
  const text = draft.value;
  if (text.trim() && (await act({ do: "say", text })) && draft.value.startsWith(text)) draft.value = draft.value.slice(text.length);
});
$("photo").onchange = async ({ target }) => {
  try {
    if (target.files.length) await post("photo", await asJPEG(target.files[0]));
  } catch {
    showProblem(t("この ファイルは、写真として 読めません。", "That file cannot be read as a photo."));
  }
  target.value = "";
};
form.language.onchange = () => {
  sessionStorage.language = form.language.value;
  setLanguage(form.language.value);
  showPlaces();
  render();
};
form.place.onchange = () => (localStorage[view.name] = form.place.value);
$("camera").onclick = () => $("photo").click();
$("cancel").onclick = () => act({ do: "cancel" });
$("leave").onclick = () => setAway(true);
$("return").onclick = () => setAway(false);
$("again").onclick = () => {
  dismissed = view.call;
  render();
};
new ResizeObserver(showNewest).observe($("chat")); // as when the keyboard opens
document.onvisibilitychange = connect;

form.language.value = sessionStorage.language ?? "ja";
setLanguage(form.language.value);
connect();
