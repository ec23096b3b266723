"""ZetaSQL in place of the client that dbt-bigquery calls. It opens no socket and looks for no credentials."""

import csv

from bigquery_tables import Dataset, View
from dbt.adapters.bigquery import connections
from dbt_common.clients.agate_helper import table_from_data_flat
from dbt_common.exceptions import DbtDatabaseError
from google.api_core.exceptions import NotFound
from google.cloud import bigquery
from zetasql_query import Evaluator, text_table

# A load job knows types by their older names too.
SEED_TYPES = {"INTEGER": "INT64", "FLOAT": "FLOAT64", "BOOLEAN": "BOOL"}


class Client:
    """The part of `bigquery.Client` that dbt needs to find and drop tables."""

    def __init__(self, dataset):
        self.dataset = dataset
        self.relations = dataset.relations

    def get_table(self, reference):
        relation = self.relations.get((reference.dataset_id, reference.table_id))
        if relation is None:
            raise NotFound(str(reference))
        is_view = isinstance(relation, View)
        stored = relation.table if is_view else relation
        table = bigquery.Table(reference, list(map(bigquery.SchemaField, stored.columns, stored.type_names())))
        table._properties["type"] = "VIEW" if is_view else "TABLE"
        return table

    def list_tables(self, dataset, **_):
        names = [name for dataset_id, name in list(self.relations) if dataset_id == dataset.dataset_id]
        return [self.get_table(dataset.table(name)) for name in names]

    def delete_table(self, reference, **_):
        self.relations.pop((reference.dataset_id, reference.table_id), None)

    def get_routine(self, reference):
        raise NotFound(str(reference))

    def list_routines(self, dataset):
        return []

    def list_datasets(self, **_):
        return []

    def close(self):
        pass


def execute(manager, sql, auto_begin=False, fetch=None, limit=None):
    try:
        table = manager.get_thread_connection().handle.dataset.execute(sql)
    except Exception as error:
        raise DbtDatabaseError(str(error)) from error
    rows = [dict(zip(table.columns, row)) for row in table.rows()[:limit]]
    return connections.BigQueryAdapterResponse(_message="OK"), table_from_data_flat(rows, table.columns)


def load_seed(manager, client, path, project, dataset, name, fields, delimiter, **_):
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = list(filter(None, csv.reader(file, delimiter=delimiter)))[1:]
    types = {field.name: SEED_TYPES.get(field.field_type, field.field_type) for field in fields}
    casts = ", ".join(f"cast(`{column}` as {type}) as `{column}`" for column, type in types.items())
    seed = {"csv": text_table(list(types), rows)}
    client.relations[dataset, name] = client.dataset.evaluator.evaluate(f"select {casts} from csv", seed)


class Engine:
    def __init__(self, folder):
        self.evaluator = Evaluator()
        self.relations = {}
        connections.create_bigquery_client = lambda credentials: Client(self.dataset(credentials.schema))
        connections.BigQueryConnectionManager.execute = execute
        connections.BigQueryConnectionManager.write_dataframe_to_table = load_seed

    def dataset(self, name):
        return Dataset(self.evaluator, self.relations, name)

    def execute(self, output, statement):
        table = self.dataset(output["dataset"]).execute(statement)
        return table.columns, table.rows()

    def end_command(self):
        pass
