namespace NetSurv.IO;

/// <summary>The words that a model file has for an enumeration's members. They stay the same if a member is renamed.</summary>
internal sealed class Choices<T>(params (string Word, T Member)[] choices)
    where T : struct, Enum
{
    public string Store(T member) => choices.Single(choice => choice.Member.Equals(member)).Word;

    public T Restore(string word, FieldPath at)
    {
        int position = Array.FindIndex(choices, choice => choice.Word == word);
        return position >= 0
            ? choices[position].Member
            : throw at.Fault($"is '{word}', but must be one of {string.Join(", ", choices.Select(choice => choice.Word))}");
    }
}
