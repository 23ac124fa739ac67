using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Results;

namespace NetSurv.Cli.Requests;

/// <summary>'netsurv request', the way in for R and Python: it runs one <see cref="Request"/>, and answers in JSON.</summary>
internal static class RequestCommand
{
    /// <summary>Rises whenever a change to requests or answers would break a package that is already installed.</summary>
    private const int Protocol = 1;

    public static int Run(Stream input, Terminal terminal)
    {
        OptionSpelling spelling = new ArgumentSpelling(new Dictionary<string, string>());
        try
        {
            var request = Request.Read(input);
            spelling = new ArgumentSpelling(request.Names);
            using var attachments = new Attachments(request.Inputs, request.Outputs);
            var result = Execute(request, terminal, spelling) with { Spelling = spelling };
            Answer(terminal, Describe(result.Notes, spelling),
            [
                new("fields", result.Fields),
                new("table", result.Table),
                new("text", request.WantsText ? TextOf(result) : null),
                new("outputs", attachments.Written),
            ]);
            return ExitCode.Done;
        }
        catch (Exception error)
        {
            var (exitCode, problem) = Failure.Explain(error);
            var notes = (error as ConvergenceException)?.Notes ?? [];
            Answer(terminal, [.. Describe(notes, spelling), ProblemFields.OfError(WithoutFlags(problem), spelling)], []);
            return exitCode;
        }
    }

    private static ResultDocument Execute(Request request, Terminal terminal, OptionSpelling spelling)
    {
        var root = CommandList.Create();
        if (request.Command is ["options"])
            return OptionCatalogue.Create(root, spelling);
        var command = Usage.FindCommand(root, request.Command);
        Usage.RefuseUnknownWords(command, request.Command);

        var verb = (Verb)command;
        var options = request.Options.SelectMany(option => OptionWords.Of(verb, option));
        string[] words = [.. request.Command, .. options, "--", .. request.Arguments];
        return verb.Answer(new Invocation(Usage.Parse(root, command, words), terminal, words, []));
    }

    /// <summary>The answer is made whole first, since a table's rows are computed as they are written, and may yet be refused.</summary>
    private static void Answer(Terminal terminal, IEnumerable<ResultField[]> problems, ResultField[] fields)
    {
        using var answer = new MemoryStream();
        JsonResult.WriteWithFrames([new("protocol", Protocol), .. fields, new("problems", problems)], answer);
        answer.WriteTo(terminal.Output);
    }

    private static IEnumerable<ResultField[]> Describe(IEnumerable<Note> notes, OptionSpelling spelling) =>
        notes.Distinct().Select(note => ProblemFields.Of(note with { Problem = WithoutFlags(note.Problem) }, spelling));

    /// <summary>The command line's own checks name its flags as they are.</summary>
    private static Problem WithoutFlags(Problem problem) => problem with { Template = CommandLineSpelling.ToTemplate(problem.Template) };

    private static string TextOf(ResultDocument result)
    {
        using var text = new StringWriter { NewLine = "\n" };
        TextResult.Write(result, text);
        return text.ToString();
    }
}
