//! How the page looks.

pub(super) const SHEET: &str = "
:root { color-scheme: light dark; --error: #b3261e; --warning: #8a5a00; --note: #00639b;
  --good: #1b6e2d; --aside: #5f6368; --line: #d9dce0; --shade: #f4f5f7 }
@media (prefers-color-scheme: dark) { :root { --error: #ff9088; --warning: #f0be5a; --note: #8cc8ff;
  --good: #7fd68f; --aside: #a8adb4; --line: #3c4043; --shade: #202327 } }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 0 auto; padding: 1rem 1.5rem;
  overflow-wrap: anywhere }
article + article { border-top: 2px solid var(--line); margin-top: 3rem }
h1 { font-size: 1.5rem; margin-bottom: .25rem }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem }
h2::first-letter, th::first-letter { text-transform: uppercase }
h3 { font-size: 1rem; margin: 0 }
h3 span { font-weight: normal; margin-left: .5rem; white-space: nowrap }
p { margin: .4rem 0 }
.verdict { font-size: 1.1rem }
.remarks { white-space: pre-wrap }
.case { margin: .7rem 0 .2rem; font-size: .9rem }
.case span { margin-right: .5rem }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { text-align: left; padding: .25rem 2.5rem .25rem 0; border-bottom: 1px solid var(--line) }
section { border-left: 3px solid var(--note); padding-left: 1rem; margin: 1.25rem 0 }
.of-error { border-color: var(--error) } .of-warning { border-color: var(--warning) }
pre { font: 13px/1.45 ui-monospace, monospace; background: var(--shade); padding: .35rem .6rem;
  margin: .2rem 0 .4rem; border-radius: 4px; white-space: pre-wrap }
summary { cursor: pointer; color: var(--note) }
footer { margin-top: 3rem; font-size: .85rem }
.error { color: var(--error) } .warning { color: var(--warning) } .note { color: var(--note) }
.good { color: var(--good) } .aside, footer { color: var(--aside) }
";
