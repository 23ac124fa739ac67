using NetSurv.Results;

namespace NetSurv.Reports.Pages;

/// <summary>One section of the report, as what it holds and not yet as HTML.</summary>
internal sealed class Part(string id, string title)
{
    public string Id => id;

    public string Title => title;

    /// <summary>Paragraphs (strings), tables, figures, and the records below, in order.</summary>
    public List<object> Blocks { get; } = [];

    public List<Note> Notes { get; } = [];

    /// <summary>
    /// The command lines that give the same numbers and figures. They may use a model that an earlier part's command saved.
    /// </summary>
    public List<string> Commands { get; } = [];

    public void Add(params object[] blocks)
    {
        Blocks.AddRange(blocks);
        Notes.AddRange(blocks.OfType<Figure>().SelectMany(figure => figure.Notes).Where(note => note.IsWarning));
    }

    /// <summary>If the work is refused or does not converge, the page says so in its place.</summary>
    public bool Attempt(string what, Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (NotApplicableException reason)
        {
            Blocks.Add(new Omission(reason.Message));
        }
        catch (Exception error) when (error is InputException or ConvergenceException)
        {
            Blocks.Add(new Omission($"{what} could not be computed. {Problem.Of(error).Template}"));
            Notes.AddRange((error as ConvergenceException)?.Notes ?? []);
            Notes.Add(Note.Warning(Code.Incomplete, $"Something is missing from \"{title}\". {Problem.Of(error).Template}"));
        }
        return false;
    }
}

/// <summary>A part has nothing to show, through no fault: there are no covariates, say, or no life table.</summary>
internal sealed class NotApplicableException(string message) : Exception(message)
{
    public static void ThrowIf(bool condition, string message)
    {
        if (condition)
            throw new NotApplicableException(message);
    }
}

/// <summary>Why something is not there.</summary>
internal sealed record Omission(string Template)
{
    public string Reason => Mention.Spell(Template, OptionSpelling.CommandLine);
}

/// <summary>A table that is folded away on screen, and printed.</summary>
internal sealed record Folded(string Summary, ResultTable Table);
