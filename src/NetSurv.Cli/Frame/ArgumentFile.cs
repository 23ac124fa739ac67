using System.Text;

namespace NetSurv.Cli.Frame;

/// <summary>@FILE stands for the words in that file, quoted as in a shell, with # comments.</summary>
internal static class ArgumentFile
{
    private const int MostFiles = 100;
    private const int MostBytes = 1 << 20;

    public static List<string> Expand(IEnumerable<string> arguments, List<string> filesRead)
    {
        List<string> words = [];
        foreach (string argument in arguments)
        {
            if (argument is not ['@', _, ..])
            {
                words.Add(argument);
                continue;
            }
            string path = argument[1..];
            InputException.RefuseIf(!File.Exists(path), Code.Usage, $"There is no file {path} to read arguments from.");
            InputException.RefuseIf(filesRead.Count >= MostFiles, Code.Usage, $"The argument file {path} includes itself.");
            Limits.Check(new FileInfo(path).Length, MostBytes, $"The bytes in the argument file {path}", "A data file is given without @.");
            filesRead.Add(path);
            words.AddRange(Expand(SplitWords(File.ReadAllText(path), path), filesRead));
        }
        return words;
    }

    public static List<string> SplitWords(string text, string source)
    {
        List<string> words = [];
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            StringBuilder? word = null;
            char quote = '\0';
            foreach (char c in line.TrimEnd().TrimEnd('\\') + " ")
            {
                if (quote == '\0' && word is null && c == '#')
                    break;
                if (quote == '\0' && char.IsWhiteSpace(c))
                {
                    if (word is not null)
                        words.Add(word.ToString());
                    word = null;
                    continue;
                }
                word ??= new();
                if (c == quote || (quote == '\0' && c is '"' or '\''))
                    quote = c == quote ? '\0' : c;
                else
                    word.Append(c);
            }
            InputException.RefuseIf(quote != '\0', Code.Usage, $"{source}, line {index + 1}: a closing quote is missing.");
        }
        return words;
    }
}
