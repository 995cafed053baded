import { $, element, languageHeader, post, setLanguage, showProblem, t } from "./dom.js";

const drawn = new Map(); // what each list last showed
const picked = new Map(); // the scenario of each center
let unreachable = false;

const worded = (wording) => t(wording.ja, wording.en);
const muted = (text) => element("div", { className: "muted" }, text);

// list is drawn again only when its content has changed, so that a click is not lost to a refresh.
function list(id, items, card, also) {
  const content = JSON.stringify([items, also, t("ja", "en")]);
  if (drawn.get(id) === content) return;
  drawn.set(id, content);
  $(id).replaceChildren(...(items ? items.map((item) => element("article", {}, ...card(item))) : [muted(t("まだありません", "None yet"))]));
}

function link(url, label) {
  const parts = [element("a", { href: url, target: "_blank" }, label)];
  if (["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname)) {
    return [...parts, muted(t("このパソコン専用です。スマートフォンから開くには --listen と --host を付けて起動します。", "For this machine only. Start with --listen and --host to get a QR code for a phone."))];
  }
  return [...parts, element("img", { src: `${location.pathname}/qr?url=${encodeURIComponent(url)}`, alt: "QR" })];
}

function centerCard(center, scenarios) {
  const order = (what) => post("act", { center: center.id, ...what }).then(refresh);
  const choice = element("select", { ariaLabel: t("シナリオ", "Scenario"), onchange: () => picked.set(center.id, choice.value) },
    ...scenarios.map((one) => new Option(worded(one.title), one.id, false, one.id === picked.get(center.id))));
  const cut = (seconds) => element("button", { onclick: () => order({ cut: seconds }) }, t(`回線断 ${seconds} 秒`, `Cut ${seconds} s`));
  const parts = [element("h2", {}, center.name), t(`接続中の卓：${center.desks}`, `Desks connected: ${center.desks}`)];
  if (!center.mapped) return [...parts, muted(t("地図に管轄がないため、シナリオは使えません。", "It has no area on the map, so no scenario plays here."))];
  return [...parts, choice,
    element("div", { className: "row" }, element("button", { className: "primary", disabled: !center.desks, onclick: () => order({ scenario: choice.value }) }, t("始める", "Start")), cut(5), cut(20)),
    muted(center.playing.ja ? t("実行中：", "Playing: ") + worded(center.playing) : "")];
}

function userCard(user) {
  const phase = { ringing: t("呼び出し中", "ringing"), talking: t("会話中", "in a chat") }[user.phase] ?? "";
  const heading = element("h2", {}, `${user.name} ${user.stopped ? t("利用停止", "stopped") : ""} ${phase}`);
  const simple = element("a", { href: `${user.url}?wap`, target: "_blank" }, t("携帯電話（WAP2）の画面を開く", "Open the page for feature phones (WAP2)"));
  return [heading, muted(user.center), ...link(user.url, t("通報画面を開く", "Open the phone page")), element("div", {}, simple)];
}

function mailCard(mail) {
  const fate = mail.fault ? `SMTP: ${mail.fault}` : mail.delivered ? t("SMTP で送信済み", "Sent by SMTP") : "";
  const opener = mail.url ? link(mail.url, t("メールのリンクを開く", "Open the mail's link")) : [muted(t("シナリオの通報者あてです。", "It is for a scenario's caller."))];
  return [element("h2", {}, mail.subject), muted(`${mail.clock} ${mail.to} ${fate}`), ...opener];
}

async function refresh() {
  try {
    const state = await (await fetch(`${location.pathname}/state`, { headers: languageHeader() })).json();
    list("centers", state.centers, (center) => centerCard(center, state.scenarios), state.scenarios);
    list("users", state.users, userCard);
    list("outbox", state.outbox, mailCard);
    $("fault").textContent = state.fault;
    $("fault").hidden = !state.fault;
    if (unreachable) showProblem("");
    unreachable = false;
  } catch {
    unreachable = true;
    showProblem(t("hinomi-drill につながりません。", "hinomi-drill cannot be reached."));
  }
}

$("language").onclick = () => {
  setLanguage(t("en", "ja"));
  refresh();
};
setLanguage(navigator.language.startsWith("ja") ? "ja" : "en");
refresh();
setInterval(refresh, 2000);
