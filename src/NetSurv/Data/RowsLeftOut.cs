namespace NetSurv.Data;

/// <summary>Rows that an analysis did not use, for one reason.</summary>
/// <param name="Reason">Why, in a few words.</param>
/// <param name="Rows">How many.</param>
/// <param name="First">Where the first of them stands, such as "line 17".</param>
public sealed record RowsLeftOut(string Reason, int Rows, string First)
{
    internal Note ToNote() => new($"{Words.Count(Rows, "row")} left out: {Reason} (first at {First}).");
}
