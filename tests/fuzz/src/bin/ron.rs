#![cfg_attr(fuzzing, no_main)]

cgltrace_fuzz::target!(cgltrace_fuzz::ron);
