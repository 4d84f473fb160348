using Microsoft.EntityFrameworkCore;

namespace Springwood.LibraryAspects.Tests;

// <snippet resilience-retry>
internal sealed class Vet(HttpClient client)
{
    [Retryable(MaxRetries = 3, Delay = "200ms"), ConcurrencyLimit(4)]
    public Task<string> FetchRecordAsync(int dogId, CancellationToken token) => client.GetStringAsync($"records/{dogId}", token);
}
// </snippet>

// <snippet caching-dogs>
internal sealed class DogService(Kennels kennels)
{
    [Cacheable("dogs")]
    public Task<Dog> FindAsync(int dogId) => kennels.Dogs.AsNoTracking().SingleAsync(dog => dog.Id == dogId);

    [CacheEvict("dogs"), Transactional]
    public async Task RenameAsync([CacheKey] int dogId, string name) => (await kennels.Dogs.FindAsync(dogId)).Name = name;
}
// </snippet>
