//! The command line.

use clap::{Arg, ArgAction, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use nbe_runtime::Limits;
use nbe_runtime::for_command::{Calculus, Notation, Strategy, Translation};
use std::path::PathBuf;

/// Normalize, compare, explain and find typed λ-terms.
///
/// With no command it starts a REPL, or runs standard input as a file if that is no terminal.
#[derive(Parser)]
#[command(name = "nbe", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

const AFTER_HELP: &str = "TERM, TYPE and FILE may be `-`, for standard input.

Exit status: 0 yes, 1 no, 2 bad input or usage, 3 a limit was reached.

Example: nbe steps '(λx. not x) true'";

#[derive(Args, Clone)]
pub struct Options {
    /// For input that does not name its own: stlc, cbpv or polarized
    #[arg(long, global = true, value_parser = calculus)]
    pub calculus: Option<Calculus>,
    /// The files of `--use`. See [`Arguments::grammar`].
    #[arg(skip)]
    pub uses: Vec<PathBuf>,
    /// Leave the prelude out of arguments and the REPL
    #[arg(long, global = true)]
    pub no_prelude: bool,
    /// Print terms without `if`, `let`, `true` and `false`
    #[arg(long, global = true)]
    pub plain: bool,
    /// Print terms with their context and type, as text that reads back to the same term
    #[arg(long, global = true)]
    pub typed: bool,
    /// Give up after so many steps [default: 1000000000]
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Give up at so much memory, as in 512M or 2G [default: 1G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,
}

impl Arguments {
    /// A global option keeps only the values on one side of the subcommand. So `--use` is an option
    /// of each level instead, and [`Arguments::read`] joins the lists.
    pub fn grammar() -> clap::Command {
        let option = Arg::new("use")
            .long("use")
            .value_name("FILE")
            .action(ArgAction::Append)
            .value_parser(clap::value_parser!(PathBuf))
            .help("Bring a module into scope; may be repeated");
        Arguments::command()
            .arg(option.clone())
            .mut_subcommands(|command| command.arg(option.clone()))
    }

    /// Those of this process. It exits if they are wrong.
    pub fn read() -> Arguments {
        let matches = Arguments::grammar().get_matches();
        let mut arguments =
            Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let levels = [Some(&matches), matches.subcommand().map(|(_, inner)| inner)];
        arguments.options.uses = levels
            .into_iter()
            .flatten()
            .filter_map(|level| level.get_many("use"))
            .flatten()
            .cloned()
            .collect();
        arguments
    }
}

impl Options {
    pub fn notation(&self) -> Notation {
        match (self.typed, self.plain) {
            (true, _) => Notation::Typed,
            (_, true) => Notation::Plain,
            _ => Notation::Pretty,
        }
    }

    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits::default()
            .with_steps(self.max_steps.unwrap_or(default.steps))
            .with_memory(self.max_memory.unwrap_or(default.memory))
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Normalize the bare terms of files, and check their laws
    Run {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print the normal form
    Normalize { term: String },
    /// Print the principal type
    Type { term: String },
    /// Say whether two terms are equal, or how they differ
    Equal {
        #[arg(value_name = "TERM")]
        left: String,
        #[arg(value_name = "TERM")]
        right: String,
    },
    /// Reduce a term, one law at a time
    Steps {
        term: String,
        #[command(flatten)]
        how: Stepping,
    },
    /// Print the typing derivation
    Derive {
        term: String,
        #[command(flatten)]
        how: Deriving,
    },
    /// Print the case tree of the normal form
    Tree {
        term: String,
        #[command(flatten)]
        how: Drawing,
    },
    /// Translate a term to another calculus
    Translate { how: How, term: String },
    /// Find a term of a type, or say why there is none
    Find {
        #[arg(value_name = "TYPE")]
        ty: String,
        /// List the different terms, smallest first
        #[arg(long)]
        all: bool,
        /// The most terms to list
        #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT, requires = "all")]
        limit: usize,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

pub const DEFAULT_LIMIT: usize = 20;

#[derive(Args)]
pub struct Stepping {
    /// The order of the steps
    #[arg(long, default_value = "normal")]
    pub strategy: Order,
    /// Stop after so many steps [default: 200 on a terminal]
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    #[command(flatten)]
    pub setting: Typesetting,
}

#[derive(Args)]
pub struct Deriving {
    /// The names of the rules
    #[arg(long, default_value = "paper")]
    pub rules: Rules,
    #[command(flatten)]
    pub setting: Typesetting,
}

#[derive(Args)]
pub struct Drawing {
    /// `dot` is for Graphviz
    #[arg(long, default_value = "text")]
    pub format: TreeFormat,
}

#[derive(Args)]
pub struct Typesetting {
    /// `latex` is a whole document
    #[arg(long, default_value = "text")]
    format: TextFormat,
    /// Write LaTeX, and leave out the document around it
    #[arg(long)]
    pub fragment: bool,
}

impl Typesetting {
    pub fn is_latex(&self) -> bool {
        self.fragment || matches!(self.format, TextFormat::Latex)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Order {
    /// Leftmost and outermost first, to the normal form
    Normal,
    /// Leftmost and innermost first, to the normal form
    Applicative,
    /// Call by name, which stops at a λ or a constructor
    Name,
    /// Call by value, which stops at a λ
    Value,
}

impl From<Order> for Strategy {
    fn from(order: Order) -> Strategy {
        match order {
            Order::Normal => Strategy::Normal,
            Order::Applicative => Strategy::Applicative,
            Order::Name => Strategy::Name,
            Order::Value => Strategy::Value,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Rules {
    /// As in the paper: abs, app, case
    Paper,
    /// As in natural deduction: →I, →E, ∨E
    Logic,
}

#[derive(Clone, Copy, ValueEnum)]
enum TextFormat {
    Text,
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TreeFormat {
    Text,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum How {
    /// STLC to CBPV, by name
    Cbn,
    /// STLC to CBPV, by value
    Cbv,
    /// STLC to CBPV, with the fewest shifts
    Polarize,
    /// CBPV to the polarized calculus
    Focus,
    /// The polarized calculus to CBPV
    Unfocus,
}

impl How {
    /// With the calculus that it starts from.
    pub fn translation(self) -> (Translation, Calculus) {
        match self {
            How::Cbn => (Translation::Cbn, Calculus::Stlc),
            How::Cbv => (Translation::Cbv, Calculus::Stlc),
            How::Polarize => (Translation::Polarize, Calculus::Stlc),
            How::Focus => (Translation::Focus, Calculus::Cbpv),
            How::Unfocus => (Translation::Unfocus, Calculus::Polarized),
        }
    }
}

pub fn calculus(name: &str) -> Result<Calculus, String> {
    Calculus::named(name).ok_or_else(|| "the calculi are `stlc`, `cbpv` and `polarized`".into())
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == unit.trim_end_matches("IB").trim_end_matches('B'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("a size is as in `512M` or `2G`".into()),
    }
}
