//! Files that people often have at hand, and that hold no FDT document to read.

use std::path::Path;

use crate::head::{head, root};

/// A kind of file that is easily taken for an FDT document or project.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lookalike {
    /// A `.stu` or `.sta`.
    ControlExpertFile,
    /// A `.spj`.
    SyconStub,
    /// A GSDML file or the like.
    DeviceDescription,
    /// A schema in XSD. FDT has no such schemas, but other standards do.
    XsdSchema,
    /// A project in XML, whose devices can be listed.
    Project,
}

impl Lookalike {
    /// Tells the kind of a file by its name and its first bytes.
    pub fn of(name: &str, start: &[u8]) -> Option<Self> {
        let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
        match root(&head(start)) {
            None if extension == "stu" || extension == "sta" => Some(Self::ControlExpertFile),
            None if extension == "spj" => Some(Self::SyconStub),
            Some("ISO15745Profile") => Some(Self::DeviceDescription),
            Some("xs:schema" | "xsd:schema" | "schema") => Some(Self::XsdSchema),
            Some("PACTwareProject" | "ZEFExchangeFile" | "FEFExchangeFile") => Some(Self::Project),
            _ => None,
        }
    }

    /// What it is, and what to give instead.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::ControlExpertFile => {
                "Control Expert does not save its DTMs readably in a .stu or .sta; export a .zef, and give that"
            }
            Self::SyconStub => {
                "a SYCON.net .spj is only a stub; give the folder of the same name beside it, which holds `_S129/SYCON_net.xml`"
            }
            Self::DeviceDescription => {
                "this describes a device type, as a GSDML file does, and is no FDT document; give the project or the log of the frame application"
            }
            Self::XsdSchema => "this is an XSD schema, and no FDT document; FDT's schemas are XDR",
            Self::Project => "this is a project, and no FDT document",
        }
    }
}
