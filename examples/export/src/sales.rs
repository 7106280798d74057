//! The table of sales.

use std::path::Path;

use conneg::{Problem, Representable};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::{Deserialize, Serialize};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool};
use sqlx::{Executor, Row};

#[derive(Serialize, Deserialize, Representable)]
#[serde(rename_all = "PascalCase")]
#[formatters(Csv, Json, Xml, NdJson, Multipart)]
pub struct Sale {
    id: i64,
    day: String,
    product: String,
    quantity: u32,
    note: Option<String>,
}

/// One statement, so that a first run that is interrupted leaves no half-filled table.
const CREATE: &str = "
    CREATE TABLE IF NOT EXISTS sales AS
    WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < 20000)
    SELECT id,
           date('2025-01-01', (id / 100) || ' days') AS day,
           CASE id % 3 WHEN 0 THEN 'Hammer' WHEN 1 THEN 'Gizmo' ELSE 'Yo-yo' END AS product,
           id % 7 + 1 AS quantity,
           CASE WHEN id % 10 = 2 THEN 'gift, wrapped' END AS note
    FROM ids";

/// Opens the database, and on the first run creates and fills it.
pub async fn open(file: &Path) -> sqlx::Result<SqlitePool> {
    let options = SqliteConnectOptions::new().filename(file).create_if_missing(true);
    // With a write-ahead log, a long import does not hold up downloads.
    let pool = SqlitePool::connect_with(options.journal_mode(SqliteJournalMode::Wal)).await?;
    pool.execute(CREATE).await?;
    Ok(pool)
}

/// The stream holds one connection, which returns to the pool when the stream is dropped.
pub fn all(pool: &SqlitePool) -> impl Stream<Item = sqlx::Result<Sale>> + use<> {
    pool.fetch("SELECT id, day, product, quantity, note FROM sales ORDER BY rowid").map(|row| {
        let row = row?;
        Ok(Sale {
            id: row.try_get("id")?,
            day: row.try_get("day")?,
            product: row.try_get("product")?,
            quantity: row.try_get("quantity")?,
            note: row.try_get("note")?,
        })
    })
}

/// Adds the rows in one transaction. It is rolled back when it is dropped: at a bad row, at a body
/// that was cut off, or with the whole handler when the connection is lost.
pub async fn add(
    pool: &SqlitePool,
    mut rows: impl Stream<Item = Result<Sale, Problem>> + Unpin,
) -> Result<u64, Problem> {
    let mut transaction = pool.begin().await.map_err(Problem::internal)?;
    let mut count = 0;
    while let Some(sale) = rows.try_next().await? {
        let insert = sqlx::query("INSERT INTO sales VALUES (?, ?, ?, ?, ?)");
        let insert = insert.bind(sale.id).bind(sale.day).bind(sale.product).bind(sale.quantity);
        insert.bind(sale.note).execute(&mut *transaction).await.map_err(Problem::internal)?;
        count += 1;
    }
    transaction.commit().await.map_err(Problem::internal)?;
    Ok(count)
}
