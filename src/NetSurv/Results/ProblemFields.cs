namespace NetSurv.Results;

/// <summary>A note or an error as an object of the JSON output.</summary>
internal static class ProblemFields
{
    public static ResultField[] Of(Note note, OptionSpelling spelling) => Of(note.Problem, note.IsWarning ? "warning" : "note", spelling);

    public static ResultField[] OfError(Problem problem, OptionSpelling spelling) => Of(problem, "error", spelling);

    private static ResultField[] Of(Problem problem, string severity, OptionSpelling spelling) =>
    [
        new("severity", severity),
        new("code", problem.Code),
        new("message", problem.MessageIn(spelling)),
        new("option", problem.Option is null ? null : spelling.Identify(problem.Option)),
        new("column", problem.Column),
        new("line", problem.Line),
    ];
}
