/* A program that is linked against some other CGL, and sets a swap interval. */
int CGLChoosePixelFormat(const int *, void **, int *), CGLCreateContext(void *, void *, void **);
int CGLSetParameter(void *, int, const int *), CGLGetParameter(void *, int, int *), CGLSetCurrentContext(void *);

int main(void) {
    void *format, *context, *other;
    int attributes[] = {5, 12, 24, 0}, screens, interval = 1;
    CGLChoosePixelFormat(attributes, &format, &screens);
    CGLCreateContext(format, 0, &other);
    CGLCreateContext(format, other, &context);
    CGLSetCurrentContext(context);
    CGLSetParameter(context, 222, &interval);
    CGLGetParameter(context, 222, &interval);
    return interval;
}
