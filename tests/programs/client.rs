//! Runs steps through the public API.

use std::sync::Arc;

use odbridge::{
    Concurrency, Connection, GeneratedKeys, PreparedStatement, Result, ResultSet, Savepoint,
    Statement, StatementOptions, Transaction,
};

use crate::route::Target;
use crate::routines::ROUTINES;
use crate::schema;
use crate::step::{Catalog, Form, Id, Invocation, Outcome, Reply, Sql, Step, is_done};

/// A connection, and what a program holds on it.
pub struct Client {
    target: Arc<Target>,
    stream: Option<(ResultSet, Statement)>,
    insert: Option<PreparedStatement>,
    savepoints: Vec<Savepoint>,
    guards: Vec<Transaction>,
    connection: Connection,
}

impl Client {
    pub fn new(target: Arc<Target>, connection: Connection) -> Self {
        let (savepoints, guards) = (Vec::new(), Vec::new());
        Self { target, stream: None, insert: None, savepoints, guards, connection }
    }

    pub fn connection(&self) -> Connection {
        self.connection.clone()
    }

    pub fn run(&mut self, step: &Step) -> Outcome {
        let connection = &self.connection;
        match step {
            Step::Execute(sql, form) => self.execute(&[*sql], *form)?,
            Step::Script(texts, form) => self.execute(texts, *form)?,
            Step::Batch(entries, form) => {
                let counts = self.batch(entries, *form)?;
                let is_true = |(index, count): &(usize, i64)| {
                    !matches!(entries.get(*index), Some(Sql::Insert(..))) || is_done(*count)
                };
                return Ok(Reply::UpdateCounts(
                    counts.into_iter().enumerate().filter(is_true).count(),
                ));
            }
            Step::Routine(index, first, invocation) => self.routine(*index, *first, *invocation)?,
            Step::UpdateRow { slot, id } => self.update_row(*slot, *id)?,
            Step::OpenStream => {
                let statement = connection.create_statement()?;
                statement.set_fetch_size(4)?;
                let query = self.target.failing_query.as_ref().expect("a query fails");
                let mut rows = statement.execute_query(query)?;
                rows.next()?;
                self.stream = Some((rows, statement));
            }
            Step::DrainStream => {
                let (rows, _statement) = self.stream.take().expect("a stream is open");
                read(rows)?;
            }
            Step::Metadata(catalog) => self.metadata(*catalog)?,
            Step::GetAutoCommit => return connection.get_auto_commit().map(Reply::AutoCommit),
            Step::SetAutoCommit(on) => connection.set_auto_commit(*on)?,
            Step::Commit => connection.commit()?,
            Step::Rollback => connection.rollback()?,
            Step::SetSavepoint(None) => self.savepoints.push(connection.set_savepoint()?),
            Step::SetSavepoint(Some(name)) => {
                self.savepoints.push(connection.set_savepoint_named(name)?);
            }
            Step::RollbackTo(handle) => connection.rollback_to(&self.savepoints[*handle])?,
            Step::Release(handle) => connection.release_savepoint(&self.savepoints[*handle])?,
            Step::OpenGuard => self.guards.push(connection.transaction()?),
            Step::CommitGuard => self.guards.pop().expect("a guard is open").commit()?,
            Step::DropGuard => drop(self.guards.pop()),
            Step::Close => connection.close()?,
            // It is the last step, and the client is dropped after it.
            Step::Drop => {}
        }
        Ok(Reply::Done)
    }

    fn reused_insert(&mut self) -> Result<&mut PreparedStatement> {
        let insert = match self.insert.take() {
            Some(insert) => insert,
            None => self.connection.prepare_statement(&schema::insert(&self.target))?,
        };
        Ok(self.insert.insert(insert))
    }

    fn execute(&mut self, texts: &[Sql], form: Form) -> Result<()> {
        let connection = &self.connection;
        let (text, parameters) = schema::render(&self.target, texts, form != Form::Plain);
        let parameters = &parameters[..];
        match (form, texts) {
            (Form::Short, [Sql::Select | Sql::FailingSelect]) => read(connection.query(&text, ())?),
            (Form::Short, _) => connection.execute(&text, parameters).map(drop),
            (Form::Plain, _) => {
                let statement = connection.create_statement()?;
                statement.execute(&text)?;
                skip_results(&statement)
            }
            (Form::Prepared, _) => {
                let mut statement = connection.prepare_statement(&text)?;
                statement.set_parameters(parameters)?;
                statement.execute()?;
                skip_results(&statement)
            }
            (Form::Reused, &[Sql::Insert(id, row)]) => {
                let parameters = schema::insert_parameters(&self.target, id, row);
                let insert = self.reused_insert()?;
                insert.set_parameters(parameters)?;
                insert.execute_update().map(drop)
            }
            (Form::Reused, _) => unreachable!("only an INSERT is reused"),
            (Form::GeneratedKeys, _) => {
                let mut statement = connection.prepare_statement_with(&text, with_keys())?;
                statement.set_parameters(parameters)?;
                statement.execute_update()?;
                read(statement.get_generated_keys()?)
            }
            (Form::Returning, _) => {
                read(connection.query(&format!("{text} RETURNING id"), parameters)?)
            }
        }
    }

    fn batch(&mut self, entries: &[Sql], form: Form) -> Result<Vec<i64>> {
        let target = Arc::clone(&self.target);
        let run = |insert: &mut PreparedStatement| {
            for entry in entries {
                let Sql::Insert(id, row) = *entry else { unreachable!("it prepares an INSERT") };
                insert.add_batch_with(schema::insert_parameters(&target, id, row))?;
            }
            insert.execute_batch()
        };
        match form {
            Form::Plain => {
                let statement = self.connection.create_statement()?;
                for entry in entries {
                    statement.add_batch(&schema::render(&target, &[*entry], false).0)?;
                }
                statement.execute_batch()
            }
            Form::Reused => run(self.reused_insert()?),
            Form::GeneratedKeys => run(&mut self
                .connection
                .prepare_statement_with(&schema::insert(&target), with_keys())?),
            _ => run(&mut self.connection.prepare_statement(&schema::insert(&self.target))?),
        }
    }

    fn routine(&self, index: usize, first: Id, invocation: Invocation) -> Result<()> {
        let connection = &self.connection;
        let block = || schema::block(self.target.route.dialect, &ROUTINES[index], first);
        match invocation {
            Invocation::Call => {
                connection.create_statement()?.execute(&format!("CALL p{index}({first})"))
            }
            Invocation::Callable => {
                let mut call = connection.prepare_call(&format!("{{call p{index}(?)}}"))?;
                call.set_parameters((first,))?;
                call.execute()
            }
            Invocation::Block => connection.create_statement()?.execute(&block()),
            Invocation::PreparedBlock => connection.prepare_statement(&block())?.execute(),
        }
        .map(drop)
    }

    fn update_row(&self, slot: i64, id: Id) -> Result<()> {
        let options = StatementOptions::new().concurrency(Concurrency::Updatable);
        let statement = self.connection.create_statement_with(options)?;
        let mut rows =
            statement.execute_query(&format!("SELECT slot, id FROM slots WHERE slot = {slot}"))?;
        rows.next()?;
        rows.update_long("id", id)?;
        rows.update_row()
    }

    fn metadata(&self, catalog: Catalog) -> Result<()> {
        let database = self.connection.get_meta_data()?;
        match catalog {
            Catalog::Tables => read(database.get_tables(None, None, Some("slots"), None)?),
            Catalog::Columns => read(database.get_columns(None, None, Some("slots"), None)?),
            Catalog::PrimaryKeys => read(database.get_primary_keys(None, None, "slots")?),
            Catalog::Isolation => self.connection.get_transaction_isolation().map(drop),
        }
    }
}

impl Drop for Client {
    /// Guards end from the inside out.
    fn drop(&mut self) {
        while self.guards.pop().is_some() {}
    }
}

fn with_keys() -> StatementOptions {
    StatementOptions::new().generated_keys(GeneratedKeys::Names(vec!["id".to_owned()]))
}

fn read(mut rows: ResultSet) -> Result<()> {
    while rows.next()? {}
    Ok(())
}

fn skip_results(statement: &Statement) -> Result<()> {
    while statement.get_more_results()? || statement.get_update_count()?.is_some() {}
    Ok(())
}
