namespace NetSurv.Data;

/// <summary>Rows that an analysis did not use, for one reason.</summary>
/// <param name="Reason">Why, in a few words.</param>
/// <param name="Rows">How many.</param>
/// <param name="First">Where the first of them stands, such as "line 17".</param>
public sealed record RowsLeftOut(string Reason, int Rows, string First)
{
    /// <summary>The reason of rows that the caller did not select. Its wording is a released output field.</summary>
    internal const string NotSelected = "outside --where";

    internal Note ToNote() => Note.Of(
        Reason == NotSelected ? Code.RowsNotSelected : Code.RowsLeftOut,
        $"{Words.Count(Rows, "row")} left out: {CommandLineSpelling.ToTemplate(Reason)} (first at {Mention.Place(First)}).");
}
