//! Debian's Chromium, under its WebDriver server.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use cgltrace_tests::{Image, Scratch, clean};
use fantoccini::actions::{InputSource, KeyAction, KeyActions, MOUSE_BUTTON_LEFT, MouseActions, PointerAction};
use fantoccini::elements::Element;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value as Json, json};
use tokio::runtime::{Builder, Runtime};

use crate::Running;

/// Only a wrong page reaches it.
const LIMIT: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_millis(25);

/// With these it connects to nothing of its own accord.
const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1400,900",
];

pub struct Browser {
    client: Client,
    runtime: Runtime,
    _driver: Running,
    _profile: Scratch,
}

impl Browser {
    pub fn open(address: &str, flags: &[&str]) -> Self {
        let driver = clean("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let (mut driver, profile) = (Running(driver.expect("chromium-driver is installed")), Scratch::new());
        let mut lines = BufReader::new(driver.0.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
        let port =
            lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
        let mut args: Vec<String> = FLAGS.iter().chain(flags).map(ToString::to_string).collect();
        args.push(format!("--user-data-dir={}", profile.path().display()));
        // SAFETY: it takes no pointer.
        args.extend((unsafe { libc::geteuid() } == 0).then(|| "--no-sandbox".to_owned()));
        let capabilities = [("goog:chromeOptions".to_owned(), json!({ "args": args }))].into_iter().collect();
        let runtime = Builder::new_current_thread().enable_all().build().unwrap();
        let server = format!("http://127.0.0.1:{}", port.expect("chromedriver starts"));
        let client =
            runtime.block_on(ClientBuilder::new(HttpConnector::new()).capabilities(capabilities).connect(&server));
        let browser = Self { client: client.unwrap(), runtime, _driver: driver, _profile: profile };
        browser.go(address);
        browser
    }

    pub fn go(&self, address: &str) {
        self.runtime.block_on(self.client.goto(address)).unwrap();
    }

    pub fn back(&self) {
        self.runtime.block_on(self.client.back()).unwrap();
    }

    /// The value of a JavaScript expression, in which `all(selector)` is a list of elements.
    pub fn value(&self, expression: &str) -> Json {
        let script = format!("const all = (it) => [...document.querySelectorAll(it)]; return {expression};");
        self.runtime.block_on(self.client.execute(&script, Vec::new())).unwrap()
    }

    #[track_caller]
    fn wait(&self, expression: &str, is_right: impl Fn(&Json) -> bool) {
        let settled = format!("document.body.ariaBusy === 'false' ? ({expression}) : 'busy'");
        let start = std::time::Instant::now();
        while start.elapsed() < LIMIT && !is_right(&self.value(&settled)) {
            std::thread::sleep(PAUSE);
        }
        let found = self.value(&settled);
        assert!(is_right(&found), "{expression} is {found}");
    }

    /// Waits until the page is at rest and the expression has this value.
    #[track_caller]
    pub fn expect(&self, expression: &str, expected: impl Into<Json>) {
        let expected = expected.into();
        self.wait(expression, |found| *found == expected);
    }

    /// As [`Self::expect`], for part of the text of what a selector matches.
    #[track_caller]
    pub fn expect_text(&self, selector: &str, part: &str) {
        let expression = format!("all({selector:?}).map((it) => it.textContent).join('|')");
        self.wait(&expression, |found| found.as_str().is_some_and(|text| text.contains(part)));
    }

    #[track_caller]
    pub fn expect_call(&self, call: u64) {
        self.expect("all('#calls [aria-selected=true]').map((it) => it.dataset.call)", json!([call.to_string()]));
        self.expect_text("#place", &format!("Call {call} "));
        self.expect("new URLSearchParams(location.hash.slice(1)).get('call')", call.to_string());
    }

    fn find(&self, selector: &str) -> Element {
        self.runtime
            .block_on(async {
                self.client.wait().at_most(LIMIT).every(PAUSE).for_element(Locator::Css(selector)).await
            })
            .unwrap()
    }

    pub fn click(&self, selector: &str) {
        self.value(&format!("all({selector:?})[0]?.scrollIntoView({{ block: 'center' }})"));
        self.runtime.block_on(self.find(selector).click()).unwrap();
    }

    /// At a share of the element's width and height.
    pub fn click_at(&self, selector: &str, [across, down]: [f64; 2]) {
        let (left, top, width, height) = self.runtime.block_on(self.find(selector).rectangle()).unwrap();
        let actions = MouseActions::new("mouse".to_owned())
            .then(PointerAction::MoveTo {
                duration: None,
                x: (left + across * width) as i64,
                y: (top + down * height) as i64,
            })
            .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
            .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
        self.runtime.block_on(self.client.perform_actions(actions)).unwrap();
    }

    /// To whatever has the focus.
    pub fn press(&self, keys: &str) {
        let press = |actions: KeyActions, value| actions.then(KeyAction::Down { value }).then(KeyAction::Up { value });
        self.runtime
            .block_on(self.client.perform_actions(keys.chars().fold(KeyActions::new("keys".to_owned()), press)))
            .unwrap();
    }

    pub fn screenshot(&self) -> Image {
        Image::from_png(&self.runtime.block_on(self.client.screenshot()).unwrap()).unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        _ = self.runtime.block_on(self.client.clone().close());
    }
}
