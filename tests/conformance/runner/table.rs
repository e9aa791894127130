//! The table of JDBC's methods, and how a call finds its line there.

use odbridge::DriverManager;

use super::classes::Class;
use super::methods::TABLES;
use super::problem::Problem;
use super::rust::Answer;
use super::{Datum, Outcome, fault};

/// Declares `TABLE`, some methods of one class. The first line names the class, the receiver, and
/// the function of `classes` that finds the Rust object. Each further line is
///
/// ```text
/// javaName | otherName(argument: RustType, ...) => rust_call, c_function(argument, ...) [then fix];
/// ```
///
/// - Each `RustType` is a `Parameter`, which gives its Java type. The first line that fits is used.
/// - The C function is given the literals as they are, so that the library itself judges them.
///   Its signature decides how each is passed. `OUT` is a result, and the error pointer is added.
/// - `fix` is a function of `c::fixes`, for a result that C's types do not fully describe.
macro_rules! methods {
    ($class:ident, $it:ident = $view:expr; $(
        $($name:ident)|+ ($($argument:ident: $type:ty),*) => $rust:expr,
            $c:ident($($c_argument:expr),*) $(then $fix:ident)?;
    )*) => {
        pub const TABLE: $crate::runner::table::Table = {
            use $crate::runner::rust::Answer;
            use $crate::runner::table::{Method, Table};
            use $crate::runner::{Datum, classes::Class, fault};
            #[cfg(feature = "capi")]
            #[allow(unused_imports, reason = "a table of plain setters needs none of it")]
            use $crate::runner::c::prelude::*;
            Table { class: Class::$class, methods: &[$(Method {
                names: &[$(stringify!($name)),+],
                parameters: &[$(<$type as $crate::runner::rust::Parameter>::JAVA),*],
                rust: |receiver, arguments| {
                    let [$($argument),*] = arguments else { return fault("wrong argument count") };
                    $(let $argument = <$type as $crate::runner::rust::Parameter>::read($argument)?;)*
                    let Datum::Object(_, object) = receiver else { return fault("not an object") };
                    let mut object = object.borrow_mut();
                    let Some($it) = $view(&mut *object) else { return fault("wrong object") };
                    Answer::datum($rust)
                },
                #[cfg(feature = "capi")]
                c: |$it, arguments| {
                    let [$($argument),*] = arguments else { return fault("wrong argument count") };
                    c_call!($c($($c_argument),*)) $(.and_then(|got| fixes::$fix($it, got)))?
                },
            }),*] }
        };
    };
}

pub struct Table {
    pub class: Class,
    pub methods: &'static [Method],
}

pub type Body = fn(receiver: &Datum, arguments: &[Datum]) -> Outcome;

pub struct Method {
    pub names: &'static [&'static str],
    pub parameters: &'static [Java],
    pub rust: Body,
    #[cfg(feature = "capi")]
    pub c: Body,
}

impl Method {
    /// A line may give Rust's name in place of Java's.
    fn is_named(&self, java: &str) -> bool {
        let is_rust_form = |name: &str| name.replace('_', "").eq_ignore_ascii_case(java);
        self.names.iter().any(|name| *name == java || name.contains('_') && is_rust_form(name))
    }
}

/// The type of a parameter in Java.
#[derive(Clone, Copy)]
pub enum Java {
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    /// A class of values, such as `String`: whether a literal is one.
    Value(fn(&Datum) -> bool),
    Instance(Class),
    Array(&'static Java),
    /// Several overloads in one line.
    OneOf(&'static [Java]),
}

impl Java {
    /// The literal as this type. Numbers narrow as in a cast, but an integer is never a double.
    fn fit(self, literal: &Datum) -> Option<Datum> {
        let fits = match (self, literal) {
            (Self::OneOf(types), _) => return types.iter().find_map(|java| java.fit(literal)),
            (Self::Byte, &Datum::Integer(n)) => return Some(Datum::Integer((n as i8).into())),
            (Self::Short, &Datum::Integer(n)) => return Some(Datum::Integer((n as i16).into())),
            (Self::Int, &Datum::Integer(n)) => return Some(Datum::Integer((n as i32).into())),
            (Self::Float, &Datum::Double(x)) => return Some(Datum::Double((x as f32).into())),
            (Self::Array(item), Datum::List(items)) => {
                let items = items.iter().map(|literal| item.fit(literal));
                return items.collect::<Option<_>>().map(Datum::List);
            }
            (Self::Boolean, Datum::Boolean(_))
            | (Self::Long, Datum::Integer(_))
            | (Self::Double, Datum::Double(_))
            | (Self::Value(_) | Self::Instance(_) | Self::Array(_), Datum::Null) => true,
            (Self::Value(is_one), _) => is_one(literal),
            (Self::Instance(wanted), Datum::Object(class, _)) => {
                class.lineage().any(|c| c == wanted)
            }
            _ => false,
        };
        fits.then(|| literal.clone())
    }
}

#[derive(Clone, Copy)]
pub enum Side {
    Rust,
    C,
}

impl Side {
    pub fn connect(self, url: &str) -> Outcome {
        match self {
            Self::Rust => DriverManager::get_connection(url).datum(),
            #[cfg(feature = "capi")]
            Self::C => super::c::connect(url),
            #[cfg(not(feature = "capi"))]
            Self::C => fault("the C side needs the feature capi"),
        }
    }

    pub fn call(self, receiver: &Datum, name: &str, literals: &[Datum]) -> Outcome {
        if let Some(outcome) = super::streams::call(self, receiver, name, literals) {
            return outcome;
        }
        match (receiver, name, literals) {
            (Datum::Object(Class::Connection, _), "query", [_]) => self.query(receiver, literals),
            (Datum::Object(Class::ResultSet, _), "rest", _) => self.rest(receiver, literals),
            (Datum::Object(Class::CallableStatement, _), "getObject", [_, ..]) => {
                self.out_object(receiver, literals)
            }
            _ => {
                let Some((method, arguments)) = find(receiver, name, literals) else {
                    return fault(format!("no such method on {receiver}"));
                };
                match self {
                    #[cfg(feature = "capi")]
                    Self::C => (method.c)(receiver, &arguments),
                    _ => (method.rust)(receiver, &arguments),
                }
            }
        }
    }

    pub fn execute(self, connection: &Datum, sql: &str) -> Outcome<()> {
        let sql = [Datum::Text(sql.into())];
        self.with_statement(connection, |statement| self.call(statement, "execute", &sql)).map(drop)
    }

    fn with_statement(self, connection: &Datum, body: impl FnOnce(&Datum) -> Outcome) -> Outcome {
        let statement = self.call(connection, "createStatement", &[])?;
        let outcome = body(&statement);
        let closed = self.call(&statement, "close", &[]);
        outcome.and_then(|result| closed.map(|_| result))
    }

    fn query(self, connection: &Datum, sql: &[Datum]) -> Outcome {
        self.with_statement(connection, |statement| {
            let rows = self.call(statement, "executeQuery", sql)?;
            let count = self.call(&self.call(&rows, "getMetaData", &[])?, "getColumnCount", &[])?;
            let Datum::Integer(count) = count else { return count.is_not("a count") };
            let all = self.rest(&rows, &(1..=count).map(Datum::Integer).collect::<Vec<_>>())?;
            self.call(&rows, "close", &[]).map(|_| all)
        })
    }

    /// Java has one getter for a value and for a REF CURSOR, where Rust and C have two.
    fn out_object(self, call: &Datum, arguments: &[Datum]) -> Outcome {
        const NOT_A_CURSOR: &str = "07006";
        match self.call(call, "getCursor", &arguments[..1]) {
            Err(Problem::Sql(error)) if error.sql_state == NOT_A_CURSOR => {
                self.call(call, "getValue", arguments)
            }
            outcome => outcome,
        }
    }

    fn rest(self, rows: &Datum, columns: &[Datum]) -> Outcome {
        let mut all = Vec::new();
        while self.call(rows, "next", &[])? == Datum::Boolean(true) {
            let cells = columns.chunks(1).map(|column| self.call(rows, "getString", column));
            all.push(Datum::List(cells.collect::<Outcome<_>>()?));
        }
        Ok(Datum::List(all))
    }
}

fn find(receiver: &Datum, name: &str, literals: &[Datum]) -> Option<(&'static Method, Vec<Datum>)> {
    let Datum::Object(class, _) = receiver else { return None };
    let tables = class.lineage().flat_map(|class| TABLES.iter().filter(move |t| t.class == class));
    tables
        .flat_map(|table| table.methods)
        .filter(|method| method.is_named(name) && method.parameters.len() == literals.len())
        .find_map(|method| {
            let fitted = method.parameters.iter().zip(literals).map(|(java, one)| java.fit(one));
            Some((method, fitted.collect::<Option<_>>()?))
        })
}
