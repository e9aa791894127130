//! Distributed transactions.

mod branches;
mod coordinator;
mod crashes;

use odbridge::{
    Coordinator, GlobalTransaction, OdbcDataSource, Result, XaDataSource, XaFlags, Xid,
};

use crate::support::Url;

fn source(url: &Url) -> XaDataSource {
    XaDataSource::new(OdbcDataSource::new(url.text()))
}

/// Those whose global id starts with `prefix`. MariaDB lists the whole server's.
fn prepared(url: &Url, prefix: &str) -> Result<Vec<Xid>> {
    let resource = source(url).get_xa_connection()?.get_xa_resource();
    let mut all = resource.recover(XaFlags::START_SCAN | XaFlags::END_SCAN)?;
    all.retain(|xid| xid.get_global_transaction_id().starts_with(prefix.as_bytes()));
    Ok(all)
}

fn coordinator(name: &str, [log, bank, shop]: [&Url; 3]) -> Result<Coordinator> {
    let coordinator = Coordinator::new(name, OdbcDataSource::new(log.text()))?;
    coordinator.add_resource("bank", source(bank))?;
    coordinator.add_resource("shop", source(shop))?;
    Ok(coordinator)
}

/// Takes `amount` from the bank and gives it to the shop, short of committing.
fn transfer(coordinator: &Coordinator, amount: i64) -> Result<GlobalTransaction> {
    let mut transfer = coordinator.begin()?;
    transfer.get_connection("bank")?.execute("INSERT INTO t VALUES (?)", (-amount,))?;
    transfer.get_connection("shop")?.execute("INSERT INTO t VALUES (?)", (amount,))?;
    Ok(transfer)
}

fn decisions(log: &Url) -> Result<Vec<String>> {
    log.connect()?.query_all("SELECT decision FROM odbridge_xa_decisions", ())
}
