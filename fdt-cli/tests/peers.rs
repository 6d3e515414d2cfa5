//! `fdt scan` against other people's implementations. They run with `--ignored`.

#![cfg(target_os = "linux")]

mod support;

use std::io::{BufRead, BufReader};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use support::{fdt, fdt_in};

/// The Python that sees Debian's packages.
const PYTHON: &str = "/usr/bin/python3";
const PEERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/peers");

/// A process that is ended when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn wait_until_listening(address: SocketAddr) {
    for _ in 0..600 {
        std::thread::sleep(Duration::from_millis(100));
        if TcpStream::connect(address).is_ok() {
            return;
        }
    }
    panic!("nothing listens at {address} after a minute");
}

#[test]
#[ignore = "needs pymodbus"]
fn it_scans_the_server_of_pymodbus() {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut server = Command::new(PYTHON);
    server.arg(format!("{PEERS}/modbus_server.py")).arg(address.port().to_string());
    let _server = Running(server.spawn().unwrap());
    wait_until_listening(address);

    let scan = fdt(&format!("scan --modbus-tcp {address} --addresses 16-18"), "");
    assert!(scan.status == 0 && scan.out.contains(&"n".repeat(200)), "{}{}", scan.out, scan.err);
    let [device] = &fdt("match --format json --scan - modbus", &scan.out).lines()[..] else {
        panic!("{}", scan.out)
    };
    assert_eq!((&device["address"], &device["candidates"][0]["index"]), (&"17".into(), &0.into()));
}

/// A network namespace, which lives as long as the process that made it.
struct Namespace {
    holder: Running,
}

impl Namespace {
    fn new(mut unshare: Command) -> Self {
        let mut child = unshare
            .args(["sh", "-c", "echo && exec sleep 300"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // The empty line comes once the namespace exists.
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(1).count(), 1);
        Self { holder: Running(child) }
    }

    fn process_id(&self) -> String {
        self.holder.0.id().to_string()
    }

    /// A command that runs inside the namespace.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new("nsenter");
        command.args([
            "--preserve-credentials",
            "--user",
            "--net",
            "--target",
            &self.process_id(),
            program,
        ]);
        command
    }

    /// Starts a peer, and waits until it listens.
    fn start(&self, script: &str, place: &str, capture: &Path) -> Running {
        let mut command = self.command(PYTHON);
        command.arg(format!("{PEERS}/{script}")).arg(place).arg(capture).stdout(Stdio::piped());
        let mut peer = Running(command.spawn().unwrap());
        let first_line = BufReader::new(peer.0.stdout.take().unwrap()).lines().next();
        assert_eq!(first_line.unwrap().unwrap(), "listening");
        peer
    }

    fn ip(&self, arguments: &str) {
        output(self.command("ip").args(arguments.split(' ')));
    }
}

/// Our namespace with the interface `near`, and theirs with `far`.
fn veth_pair() -> (Namespace, Namespace) {
    let mut unshare = Command::new("unshare");
    unshare.args(["--map-root-user", "--net"]);
    let ours = Namespace::new(unshare);
    let mut unshare = ours.command("unshare");
    unshare.arg("--net");
    let theirs = Namespace::new(unshare);
    ours.ip(&format!("link add near type veth peer name far netns {}", theirs.process_id()));
    ours.ip("link set near up");
    theirs.ip("link set far up");
    theirs.ip("link set lo up");
    (ours, theirs)
}

#[test]
#[ignore = "needs scapy, tshark and network namespaces"]
fn it_reads_the_im0_of_scapys_station_and_a_silent_one_keeps_its_entry() {
    let (ours, theirs) = veth_pair();
    let folder = tempfile::tempdir().unwrap();
    ours.ip("address add 192.0.2.9/24 dev near");
    theirs.ip("address add 192.0.2.1/24 dev far");
    let capture = folder.path().join("reads.pcap");
    let _records = theirs.start("record_station.py", "192.0.2.1", &capture);
    let _stations = theirs.start("dcp_stations.py", "far", &folder.path().join("dcp.pcap"));
    let mut scan = ours.command(env!("CARGO_BIN_EXE_fdt"));
    let scan =
        scan.args(["scan", "--profinet", "near", "--im", "--timeout", "3000"]).output().unwrap();
    let out = String::from_utf8(scan.stdout).unwrap();
    let err = String::from_utf8(scan.stderr).unwrap();

    assert_eq!(out.matches("<ScanIdentification_IM>").count(), 1, "{out}{err}");
    assert_eq!(out.matches("<ScanIdentification_DCP>").count(), 2, "{out}{err}");
    assert!(err.contains("io-2: its I&M0 was not read"), "{out}{err}");
    for document in [out, fdt_in(folder.path(), "scan --capture reads.pcap", "").out] {
        let values = ["Valve 8", "S-007", "V1.2.3", "4711", "515"];
        assert!(
            values.iter().all(|value| document.contains(&format!("=\"{value}\""))),
            "{document}"
        );
    }
    let dissected = output(Command::new("tshark").arg("-r").arg(&capture));
    for asked in ["Slot:0x0/0x1, Index:I&M0FilterData", "Slot:0x2/0x3, Index:I&M0,"] {
        let line = format!("Read Implicit request, IODReadReqHeader, Api:0x0, {asked}");
        assert!(dissected.contains(&line) && !dissected.contains("Malformed"), "{dissected}");
    }
}

#[test]
#[ignore = "needs scapy, tshark and network namespaces"]
fn it_scans_scapys_stations_across_a_veth_pair() {
    let (ours, theirs) = veth_pair();
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("dcp.pcap");
    let mut stations = theirs.start("dcp_stations.py", "far", &capture);
    let program = env!("CARGO_BIN_EXE_fdt");
    let scan =
        output(ours.command(program).args(["scan", "--profinet", "near", "--timeout", "3000"]));
    assert!(stations.0.wait().unwrap().success());

    let lines = fdt("match --format json --scan - profinet-io", &scan).lines();
    let names_and_errors: Vec<_> = lines
        .iter()
        .map(|line| {
            (line["address"].as_str().unwrap().split(';').next().unwrap(), line["error"].as_str())
        })
        .collect();
    assert_eq!(names_and_errors, [("io-1", None), ("", Some("abort")), ("io-2", None)]);
    assert_eq!(fdt_in(folder.path(), "scan --capture dcp.pcap", "").out, scan);

    let dissected = output(Command::new("tshark").args(["-c", "1", "-V", "-r"]).arg(&capture));
    assert!(
        dissected.contains("Ident Req")
            && dissected.contains("All Selector")
            && !dissected.contains("Malformed"),
        "{dissected}"
    );

    let mut unprivileged = ours.command("setpriv");
    let refusal = unprivileged
        .args(["--bounding-set=-net_raw", "--inh-caps=-all", program, "scan", "--profinet", "near"])
        .output()
        .unwrap();
    assert!(
        refusal.status.code() == Some(2)
            && String::from_utf8_lossy(&refusal.stderr).contains("CAP_NET_RAW")
    );
}
