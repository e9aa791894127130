//! `odbridge query`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use odbridge::{BigDecimal, CancelHandle, PreparedStatement, ResultSet, ToSql, Value};

use crate::failure::{Failure, INTERRUPTED, Result, note};
use crate::login::Login;
use crate::output::{Csv, JsonLines, Printer, Table};

const FETCH_SIZE: usize = 10_000;

#[derive(clap::Args)]
pub struct Query {
    #[command(flatten)]
    login: Login,
    /// One or more statements, or - to read them from standard input
    sql: String,
    /// The next parameter: text, or int:N, decimal:N, bool:true, null: or text:TEXT
    #[arg(long, short, value_name = "VALUE", value_parser = parameter, allow_hyphen_values = true)]
    param: Vec<Value>,
    /// How to print the rows
    #[arg(long, short, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    #[value(alias = "json")]
    Jsonl,
}

fn parameter(text: &str) -> std::result::Result<Value, Box<dyn std::error::Error + Send + Sync>> {
    Ok(match text.split_once(':') {
        Some(("int", number)) => number.parse::<i64>()?.into(),
        Some(("decimal", number)) => number.parse::<BigDecimal>()?.into(),
        Some(("bool", flag)) => flag.parse::<bool>()?.into(),
        Some(("null", "")) => Value::Null,
        Some(("text", text)) => text.into(),
        _ => text.into(),
    })
}

static CANCELLED: AtomicBool = AtomicBool::new(false);

/// The first Ctrl-C stops the statement on the server, and a second one ends the process.
fn cancel_on_interrupt(statement: CancelHandle) -> Result<()> {
    let handler = move || {
        if CANCELLED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED.into());
        }
        let statement = statement.clone();
        // A cancel does nothing if it comes just before the statement starts.
        std::thread::spawn(move || {
            loop {
                statement.cancel();
                std::thread::sleep(Duration::from_millis(100));
            }
        });
    };
    Ok(ctrlc::set_handler(handler)?)
}

/// A count of rows on a terminal, while the rows themselves go elsewhere.
struct Progress {
    /// `None` if there is no place for it.
    due: Option<Instant>,
    shown: bool,
}

impl Progress {
    const PAUSE: Duration = Duration::from_millis(500);

    fn new() -> Self {
        let wanted = io::stderr().is_terminal() && !io::stdout().is_terminal();
        Self { due: wanted.then(|| Instant::now() + Self::PAUSE), shown: false }
    }

    fn count(&mut self, rows: u64) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let _ = write!(io::stderr(), "\r{rows} rows");
            (self.due, self.shown) = (Some(Instant::now() + Self::PAUSE), true);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}

impl Query {
    pub fn run(&self) -> Result<()> {
        let sql = match self.sql.as_str() {
            "-" => io::read_to_string(io::stdin()).map_err(Failure::Input)?,
            sql => sql.to_owned(),
        };
        let connection = self.login.connect()?;
        let mut statement = connection.prepare_statement(sql.trim_start_matches('\u{feff}'))?;
        let values = Vec::from_iter(self.param.iter().map(|it| it as &dyn ToSql));
        statement.set_parameters(&values[..])?;
        statement.set_fetch_size(FETCH_SIZE)?;
        cancel_on_interrupt(statement.cancel_handle())?;
        statement.execute()?;
        statement.get_warnings()?.iter().for_each(|it| note(&format!("warning: {}", it.message())));
        let printed = self.print_results(&mut statement);
        // Closing fails if the SQL left writes uncommitted. A reader that stops must not hide that.
        if matches!(printed, Ok(()) | Err(Failure::Output(_))) {
            connection.close()?;
        }
        printed
    }

    fn print_results(&self, statement: &mut PreparedStatement) -> Result<()> {
        loop {
            match (statement.get_result_set()?, statement.get_update_count()?) {
                (Some(rows), _) => self.print(rows)?,
                (None, Some(1)) => note("1 row changed"),
                (None, Some(count)) => note(&format!("{count} rows changed")),
                (None, None) => return Ok(()),
            }
            statement.get_more_results()?;
        }
    }

    fn print(&self, mut rows: ResultSet) -> Result<()> {
        let meta = rows.get_meta_data()?;
        let labels =
            (1..=meta.get_column_count()).map(|it| meta.get_column_label(it).map(Into::into));
        let labels: Vec<String> = labels.collect::<odbridge::Result<_>>()?;
        let (width, mut out) = (labels.len(), BufWriter::new(io::stdout().lock()));
        let mut printer: Box<dyn Printer> = match self.format {
            Format::Table => Box::new(Table::new(labels)),
            Format::Csv => {
                Box::new(Csv::start(labels, self.raw, io::stdout().is_terminal(), &mut out)?)
            }
            Format::Jsonl => Box::new(JsonLines::new(labels)),
        };
        let mut progress = Progress::new();
        while rows.next()? {
            if CANCELLED.load(Ordering::Relaxed) {
                return Err(Failure::Interrupted);
            }
            let values = (1..=width).map(|column| rows.get_object(column));
            printer.row(&values.collect::<odbridge::Result<Vec<_>>>()?, &mut out)?;
            progress.count(rows.get_row()?);
        }
        printer.finish(&mut out)?;
        Ok(out.flush()?)
    }
}
