from pygame.time import Clock as Clock
