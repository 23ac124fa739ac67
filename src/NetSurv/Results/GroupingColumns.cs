using NetSurv.Data;

namespace NetSurv.Results;

/// <summary>How the groups of a <see cref="Grouping"/> are named in a result.</summary>
internal static class GroupingColumns
{
    extension(Grouping grouping)
    {
        /// <summary>The columns with which each row of a grouped result starts.</summary>
        public IReadOnlyList<ResultColumn> Columns => [.. grouping.Keys.Select(ResultColumn.Of)];
    }
}
