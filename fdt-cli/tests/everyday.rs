//! Variables, help, schema names, wildcards and the width of a terminal.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::{copy, fdt, fdt_in, sample, samples};

#[test]
fn variables_are_listed_also_from_inside_a_log() {
    let xml = sample("project/parameters.xml").replace("\"0.4\"", "\"-0.4\"");
    let log = format!("10:00 {xml}\n10:01 {}", sample("hart/scan.xml"));
    let lines = fdt("variables - --format json", &log).lines();
    let essentials = |line: &Value| {
        json!([line["path"], line["name"], line["value"], line["min"], line["unit"]])
    };
    assert_eq!(lines.len(), 4);
    assert_eq!(essentials(&lines[1]), json!(["Setup/Output", "damping", -0.4, 0, null]));
    assert_eq!(essentials(&lines[3]), json!(["Setup", "pressure", "2,50 bar", null, null]));
    assert!(fdt("variables - --format csv", &xml).out.contains("Setup/Output,damping,-0.4,,0,60,"));

    let long = "0.12345678901234567890123";
    assert_eq!(
        fdt("variables - --format json", &xml.replace("-0.4", long)).lines()[1]["value"],
        long
    );
    assert_eq!(fdt("variables -", &xml.replace("-0.4", "x")).status, 1);
    assert_eq!(fdt("variables -", &xml[..99]).status, 1);
    assert!(fdt("variables hart", "").err.contains("no variable"));
}

/// The commands that the top help lists.
fn commands() -> Vec<String> {
    let help = fdt("--help", "").out;
    let listed = help.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    listed.filter(|name| !name.starts_with('-')).map(Into::into).collect()
}

#[test]
fn each_command_is_under_a_task_and_ends_its_help_with_an_example_that_runs() {
    // The completion script has a line for each command that there is.
    let script = fdt("completions fish", "").out;
    let all = script.lines().filter(|line| line.contains("needs_command\" -f -a")).count();
    assert_eq!(commands().len() + 1, all, "all but `help`");

    let checkout = tempfile::tempdir().unwrap();
    copy(&samples().join(".."), &checkout.path().join("examples"));
    for name in commands() {
        let help = fdt(&format!("{name} --help"), "").out;
        let example = help.lines().last().and_then(|line| line.strip_prefix("  fdt ")).unwrap();
        let outcome = fdt_in(checkout.path(), example, "");
        assert!(example.starts_with(&name) && outcome.status == 0, "{example}: {}", outcome.err);
    }
}

#[test]
fn a_bundled_schema_is_named_by_its_module_or_its_file_everywhere() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |arguments: &str| fdt_in(folder.path(), arguments, "<ShortAddress shortAddress='1'/>");
    for (number, name) in
        ["hart::communication", "fdthartcommunicationschema"].into_iter().enumerate()
    {
        // `@` stands for the name, and `#` gives each name its own folders.
        for command in [
            "check @",
            "diff @ @",
            "generate @ --out g#",
            "xsd @ --out x#",
            "sample @ --out s#",
            "validate - --schema @",
        ] {
            let outcome = run(&command.replace('@', name).replace('#', &number.to_string()));
            assert_eq!(outcome.status, 0, "{command}: {}", outcome.err);
        }
    }
    assert!(run("xsd hart::comunication --out x").err.contains("`hart::communication`"));
    assert_eq!(run("diff hart::device hart::ident").status, 1);
}

#[test]
fn a_warning_about_a_bundled_schema_names_no_temporary_folder() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = fdt_in(folder.path(), "xsd base::init --out xsd", "");
    assert!(outcome.err.contains("--> DTMInitSchema.xml:"), "{}", outcome.err);
}

#[test]
fn a_bundled_schema_does_not_stand_in_for_a_missing_file() {
    let folder = tempfile::tempdir().unwrap();
    for command in [
        "check DTMInitSchema.typo",
        "diff DTMInitSchema.old DTMInitSchema.new",
        "generate DTMInitSchema.xdr --out out",
        "xsd DTMInitSchema.xdr --out out",
        "sample DTMInitSchema.old --out out",
        "validate unread.xml --schema DTMInitSchema.old",
    ] {
        let outcome = fdt_in(folder.path(), command, "");
        assert_eq!(outcome.status, 2, "{command}: {}", outcome.err);
        assert!(outcome.err.contains("DTMInitSchema."), "{command}: {}", outcome.err);
    }
}

#[test]
fn a_file_name_means_the_schema_in_the_users_folder() {
    let schema =
        "<Schema xmlns='urn:schemas-microsoft-com:xml-data'><ElementType name='Mine'/></Schema>";
    for name in ["DTMInitSchema.xdr", "DTMInitSchema.xml"] {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("mine")).unwrap();
        fs::write(folder.path().join("mine").join(name), schema).unwrap();
        fs::write(folder.path().join("document.xml"), "<Mine/>").unwrap();
        let run = |command: &str| {
            fdt_in(folder.path(), &format!("{} --schemas mine", command.replace('@', name)), "")
        };

        assert_eq!(run("xsd @ --out xsd").status, 0);
        let exported = fs::read_to_string(folder.path().join("xsd/DTMInitSchema.xsd")).unwrap();
        assert!(exported.contains("name=\"Mine\""), "{exported}");

        assert_eq!(run("validate document.xml --schema @").status, 0);

        assert_eq!(run("xsd base::init --out bundled").status, 0);
        let bundled = fs::read_to_string(folder.path().join("bundled/DTMInitSchema.xsd")).unwrap();
        assert!(!bundled.contains("Mine"), "{bundled}");
        if name.ends_with(".xml") {
            assert!(run("diff @ mine/@").out.contains("Mine"));
        }

        fs::write(folder.path().join("mine").join(name), "<Schema").unwrap();
        for command in ["xsd @ --out broken", "sample @ --out broken", "check @"] {
            let outcome = run(command);
            assert_eq!(outcome.status, 1, "{command}: {}", outcome.err);
            assert!(outcome.err.contains("malformed-xml"), "{command}: {}", outcome.err);
        }
    }
}

#[test]
fn on_windows_a_wildcard_is_expanded_also_in_quotes() {
    let folder = tempfile::tempdir().unwrap();
    let plant = folder.path().join("Plant [South] 1");
    fs::create_dir(&plant).unwrap();
    for name in ["a.xml", "b.XML"] {
        fs::write(plant.join(name), sample("hart/scan.xml")).unwrap();
    }

    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fdt"));
    command.args(["validate", "--format", "json"]).arg(plant.join("*.xml"));
    let printed = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let valid_files = printed.matches("\"valid\":true").count();
    assert_eq!(valid_files, if cfg!(windows) { 2 } else { 0 });
}

/// What a command leaves on the screen of a pseudo-terminal.
#[cfg(unix)]
fn on_terminal(arguments: &str, width: usize) -> String {
    use std::io::Read;

    use serialport::{SerialPort, TTYPort};

    const ERASE_LINE: &str = "\x1B[2K";

    let (mut screen_end, program_end) = TTYPort::pair().unwrap();
    let terminal = || fs::File::options().write(true).open(program_end.name().unwrap()).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fdt"));
    command
        .current_dir(samples())
        .args(arguments.split(' '))
        .env("COLUMNS", width.to_string())
        .env("NO_COLOR", "1");
    let mut child = command.stdout(terminal()).stderr(terminal()).spawn().unwrap();

    let mut screen = Vec::new();
    loop {
        let has_ended = child.try_wait().unwrap().is_some();
        // Reading ends with a timeout, when nothing more has come.
        _ = screen_end.read_to_end(&mut screen);
        if has_ended {
            break;
        }
    }

    // A progress bar erases itself.
    let screen = String::from_utf8(screen).unwrap();
    screen.rsplit(ERASE_LINE).next().unwrap().replace('\r', "")
}

#[cfg(unix)]
#[test]
fn on_a_terminal_everything_fits_and_nothing_is_lost() {
    let sorted_letters = |text: &str| {
        let mut letters: Vec<_> = text.chars().filter(|letter| !letter.is_whitespace()).collect();
        letters.sort();
        letters
    };
    let helps: Vec<_> = commands().iter().map(|name| format!("{name} -h")).collect();
    let only_wrapped = [
        "--help",
        "schemas",
        "diff hart::device hart::ident",
        "trace ../logs/misbehaving.log",
        "devices project/topology.xml",
    ];
    // These tables are so wide that each row becomes a list, which repeats the titles.
    let as_lists = ["ident hart/scan.xml", "match --explain --scan hart/scan.xml hart"];

    for arguments in
        only_wrapped.into_iter().chain(as_lists).chain(helps.iter().map(String::as_str))
    {
        let screen = on_terminal(arguments, 80);
        assert!(!screen.is_empty(), "{arguments}");
        assert!(screen.lines().all(|line| line.chars().count() <= 80), "{screen}");
        if !as_lists.contains(&arguments) {
            let piped = fdt(arguments, "");
            assert!(
                sorted_letters(&screen) == sorted_letters(&(piped.out + &piped.err)),
                "{screen}"
            );
        }
    }
}

/// The characters above the first line that has carets.
#[cfg(unix)]
fn marked_text(screen: &str) -> String {
    let lines: Vec<_> = screen.lines().collect();
    let caret_row = lines.iter().position(|line| line.contains('^')).unwrap();
    let columns = lines[caret_row - 1].chars().zip(lines[caret_row].chars());
    columns.filter(|&(_, below)| below == '^').map(|(above, _)| above).collect()
}

#[cfg(unix)]
#[test]
fn an_excerpt_keeps_its_carets_under_the_fault() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for width in [80, 100, 133] {
        for padding in [0, 30, 300] {
            let pad = "p".repeat(padding);
            let xml = format!(
                r#"<Abort xmlns="x-schema:FDTHARTCommunicationSchema.xml"><!--{pad}--><Odd/><!--{pad}--></Abort>"#
            );
            fs::write(&file, xml).unwrap();

            let screen = on_terminal(&format!("validate {}", file.path().display()), width);
            assert_eq!(marked_text(&screen), "<Odd", "{screen}");
            assert!(screen.lines().all(|line| line.chars().count() <= width), "{screen}");
        }
    }
}

/// Runs the command with 80 MB for its data, and one worker thread.
#[cfg(target_os = "linux")]
fn fdt_in_little_memory(folder: &std::path::Path, arguments: &str) -> std::process::Output {
    let script = format!("ulimit -d 80000 && exec \"$0\" {arguments}");
    std::process::Command::new("sh")
        .current_dir(folder)
        .env("RAYON_NUM_THREADS", "1")
        .args(["-c", &script, env!("CARGO_BIN_EXE_fdt")])
        .output()
        .unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn json_of_many_short_numbers_is_read_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let eight_megabytes = format!("[{}1.0]", "1.0,".repeat(2_000_000));
    fs::write(folder.path().join("numbers.json"), eight_megabytes).unwrap();

    let output = fdt_in_little_memory(folder.path(), "convert --to xml numbers.json");
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("invalid-json"), "{message}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_list_of_id_references_is_read_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let schema = "<Schema xmlns='urn:schemas-microsoft-com:xml-data' xmlns:dt='urn:schemas-microsoft-com:datatypes'>
        <AttributeType name='to' dt:type='idrefs'/><AttributeType name='id' dt:type='id'/>
        <ElementType name='e'><attribute type='id'/></ElementType>
        <ElementType name='r'><attribute type='to'/><element type='e'/></ElementType></Schema>";
    fs::write(folder.path().join("s.xml"), schema).unwrap();
    let references = "a ".repeat(2_200_000);
    let document = format!("<r xmlns='x-schema:s.xml' to='{references}a'><e id='a'/></r>");
    fs::write(folder.path().join("d.xml"), document).unwrap();

    let output = fdt_in_little_memory(folder.path(), "validate d.xml");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn the_command_adds_its_flags_to_a_librarys_message() {
    let folder = tempfile::tempdir().unwrap();
    let validate = |format: &str, input: &str| {
        fdt_in(folder.path(), &format!("validate --format {format} -"), input)
    };
    for (input, advice) in [
        ("<a/>", "`--schema FILE`"),
        ("<a xmlns='x-schema:None.xml'/>", "`--schemas DIR`"),
        ("{}", "`fdt convert --to xml`"),
        ("<schema xmlns='http://www.w3.org/2001/XMLSchema'/>", "`fdt schemas`"),
    ] {
        let for_people = validate("text", input).err;
        assert!(for_people.contains(advice), "{for_people}");
        assert_eq!(for_people.matches("help: ").count(), 1, "{for_people}");

        let of_library = validate("json", input).out;
        assert!(of_library.contains("message") && !of_library.contains("--"), "{of_library}");
    }
}

#[test]
fn check_adds_its_flags_to_a_warning_about_a_schema() {
    let namespaces = "xmlns='urn:schemas-microsoft-com:xml-data' xmlns:dt='urn:schemas-microsoft-com:datatypes' xmlns:fdt='x-schema:FDTDataTypesSchema.xml'";
    let confusable_names = "<AttributeType name='unit' dt:type='enumeration' dt:values='mV MV'/>
        <ElementType name='r'><attribute type='unit'/></ElementType>";
    let unknown_attribute = "<ElementType name='r'><attribute type='fdt:future'/></ElementType>";

    let folder = tempfile::tempdir().unwrap();
    for (declarations, advice) in
        [(confusable_names, "--rename PATH=NAME"), (unknown_attribute, "--schemas DIR")]
    {
        let schema = format!("<Schema {namespaces}>{declarations}</Schema>");
        fs::write(folder.path().join("s.xml"), schema).unwrap();
        let warnings = fdt_in(folder.path(), "check s.xml", "").err;
        assert!(warnings.contains(advice), "{warnings}");
    }
}
