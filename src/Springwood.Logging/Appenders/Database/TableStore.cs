using System.Data.Common;

namespace Springwood.Logging.Shipping;

/// <summary>The one table of a <c>Database</c> appender.</summary>
internal sealed record TableStore(string Table, Dialect Dialect, Func<DbConnection> NewConnection) : LogStore;
