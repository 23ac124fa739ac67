namespace NetSurv.Results;

/// <summary>A named value beside a result's table: a cell, a <see cref="ResultTable"/>, or a list of fields (a JSON object).</summary>
/// <param name="Name">Its name in JSON.</param>
/// <param name="Value">Its value.</param>
public sealed record ResultField(string Name, object? Value);

/// <summary>
/// What an analysis has to say, in the one form that every writer takes. CSV, Stata and Parquet hold <see cref="Table"/>.
/// JSON holds <see cref="Fields"/>, the table and <see cref="Notes"/>. Text holds <see cref="Text"/>.
/// </summary>
/// <param name="Table">The main table.</param>
public sealed record ResultDocument(ResultTable Table)
{
    /// <summary>The main table's name in JSON.</summary>
    public string TableName { get; init; } = "rows";

    /// <summary>Values beside the table in JSON.</summary>
    public IReadOnlyList<ResultField> Fields { get; init; } = [];

    /// <summary>The text output: paragraphs (strings) and tables, set apart by empty lines. The main table alone if null.</summary>
    public IReadOnlyList<object>? Text { get; init; }

    /// <summary>Notes and warnings about the result.</summary>
    public IReadOnlyList<Note> Notes { get; init; } = [];

    /// <summary>How the notes and paragraphs name options when they are written. Default: as in C#.</summary>
    public OptionSpelling Spelling { get; init; } = OptionSpelling.CSharp;
}
