//! JUnit, Markdown and HTML reports of a conformance run.
