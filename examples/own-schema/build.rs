//! Generates bindings for the schemas in `schemas`.

fn main() -> Result<(), fdt_codegen::Error> {
    fdt_codegen::Config::new()
        .schema_dir("schemas")
        .runtime_crate("fdt")
        .rename("communication::FDT", "Message")
        .rename("SetSpeed::rpm", "revolutions_per_minute")
        .derive_for("Direction", "PartialOrd")
        .generate()
}
